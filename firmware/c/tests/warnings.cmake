add_compile_options(-std=c99 -Wall -Wextra -Wconversion -pedantic -Werror)
