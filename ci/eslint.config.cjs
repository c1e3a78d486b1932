const { recommended } = require("@eslint/js").configs;

module.exports = [
  { ignores: ["host/src/report/html/{camera,controls,draw,layout,model,panel}.js"] },
  recommended,
  {
    // A page joins its files into one script, so a name may be declared in one and used in another.
    files: ["host/**/*.js"],
    languageOptions: { sourceType: "script" },
    rules: { "no-undef": "off", "no-unused-vars": ["error", { vars: "local" }] },
  },
];
