//! The DOT, SVG and HTML reports.

use owatree::{Family, Format, Network, Plan, Request};
use quick_xml::events::Event;

const HOSTILE: [&str; 5] = [
    "<script>x()</script>",
    "a\"];b\\",
    "R&D &amp;",
    "]]>\u{ffff}",
    "two\nlines\x1b",
];

fn hostile_network() -> Network {
    let mut builder = Network::builder(["<b>day", "night"]).unwrap();
    for (cost, label) in (1..).zip(HOSTILE) {
        builder.link("hub", label, [cost, cost]).unwrap();
    }
    builder
        .link(HOSTILE[0], HOSTILE[1], [50, 50])
        .unwrap()
        .dead_cost(5);
    builder.build()
}

fn report(plan: &Plan<'_>, format: Format) -> String {
    let mut bytes = Vec::new();
    plan.write(format, &mut bytes).unwrap();
    String::from_utf8(bytes).unwrap()
}

/// The contents of each element called `name`, which also shows that the XML is well formed.
fn contents(xml: &str, name: &str) -> Vec<String> {
    let (mut reader, mut found) = (quick_xml::Reader::from_str(xml), Vec::new());
    loop {
        match reader.read_event().unwrap() {
            Event::Start(element) if element.name().0 == name => {
                let span = reader.read_to_end(element.name()).unwrap();
                found.push(
                    quick_xml::escape::unescape(&xml[span.start as usize..span.end as usize])
                        .unwrap()
                        .into_owned(),
                );
            }
            Event::Eof => return found,
            _ => {}
        }
    }
}

fn page_data(html: &str) -> serde_json::Value {
    let (_, rest) = html.split_once("application/json\">").unwrap();
    serde_json::from_str(rest.split_once("</script>").unwrap().0).unwrap()
}

#[test]
fn the_picture_shows_each_label_as_text_and_each_link_once() {
    let network = hostile_network();
    let svg = report(
        &Request::new().root("hub").solve(&network).unwrap(),
        Format::Svg,
    );
    let texts = contents(&svg, "text");
    assert_eq!(texts[0], "Optimal: value 15, proved.");
    assert_eq!(
        texts[texts.len() - 6..],
        [
            "hub",
            HOSTILE[0],
            HOSTILE[1],
            HOSTILE[2],
            "]]>\u{fffd}",
            r"two\nlines\u{1b}"
        ]
    );
    assert_eq!(svg.matches("<path").count(), network.link_count());
    assert_eq!(svg.matches("stroke-dasharray").count(), 1);
}

#[test]
fn the_page_is_whole_and_fetches_nothing() {
    let network = hostile_network();
    let html = report(
        &Request::new().root("hub").solve(&network).unwrap(),
        Format::Html,
    );
    for part in [
        "Optimal: value 15",
        "<dt>Gap</dt><dd>0%",
        "<svg",
        "Kruskal on mean costs",
        "<h2>Parents",
        "<td>&lt;b&gt;day",
        "<td class=\"node\">R&amp;D &amp;amp;",
    ] {
        assert!(html.contains(part), "{part}");
    }
    for part in ["<script>", "<b>", "src=", "url(", "\x1b"] {
        assert!(!html.contains(part), "{part}");
    }
    assert_eq!(
        html.matches("href=").count(),
        html.matches("href=\"#").count()
    );
    assert_eq!(html.matches("</script").count(), 2);
    assert_eq!(page_data(&html)["nodes"][1]["label"], HOSTILE[0]);
}

#[test]
fn dot_escapes_what_graphviz_would_interpret() {
    let network = hostile_network();
    let dot = report(
        &Request::new().root(HOSTILE[0]).solve(&network).unwrap(),
        Format::Dot,
    );
    for part in [
        r#"n2 [label="a\"];b\\"];"#,
        r#"label="R&amp;D &amp;amp;""#,
        r#"label="two\\nlines\\u{1b}""#,
        "n1 -- n0 ",
    ] {
        assert!(dot.contains(part), "{part} in {dot}");
    }
    let (tree, others) = dot.split_once("subgraph network").unwrap();
    assert_eq!(
        [tree, others].map(|part| part.matches(" -- ").count()),
        [5, 1]
    );
}

#[test]
fn pictures_show_names_and_tell_stand_ins_from_gateways() {
    let mut builder = Network::builder(["cost"]).unwrap();
    for (one, other) in [("a", "b"), ("b", "c"), ("x", "y")] {
        builder.link(one, other, [1]).unwrap();
    }
    let mut network = builder.build();
    network.set_name(0, "town <hall>");
    let plan = Request::new()
        .root("a")
        .forest(true)
        .solve(&network)
        .unwrap();
    let svg = report(&plan, Format::Svg);
    let node = |title: &str| {
        let title = format!("<g><title>{title}</title>");
        svg.lines().find(|line| line.starts_with(&title)).unwrap()
    };
    assert!(node("a (town &lt;hall&gt;)").ends_with("fill=\"white\">town &lt;hall&gt;</text></g>"));
    for (label, is_critical, is_stand_in) in
        [("b", true, false), ("c", false, false), ("x", false, true)]
    {
        assert_eq!(node(label).contains("stroke-width"), is_critical, "{label}");
        assert_eq!(
            node(label).contains("stroke-dasharray"),
            is_stand_in,
            "{label}"
        );
    }
    let dot = report(&plan, Format::Dot);
    for part in [
        r#"n0 [label="town <hall>", tooltip="a", style="rounded,filled"];"#,
        r#"n3 [label="x", style="rounded,dashed", xlabel="stand-in"];"#,
    ] {
        assert!(dot.contains(part), "{part} in {dot}");
    }
}

#[test]
fn a_large_picture_keeps_the_largest_subtrees_and_counts_the_rest() {
    let mut builder = Network::builder(["cost"]).unwrap();
    for leaf in 0..2100 {
        builder.link("hub", &format!("leaf {leaf}"), [1]).unwrap();
    }
    for (one, other) in [("hub", "near"), ("near", "far"), ("far", "end")] {
        builder.link(one, other, [1]).unwrap();
    }
    let network = builder.build();
    let plan = Request::new().root("hub").solve(&network).unwrap();
    let texts = contents(&report(&plan, Format::Svg), "text");
    for label in ["hub\u{200e} +103", "near", "far\u{200e} +1"] {
        assert!(texts.iter().any(|text| text == label), "{label}");
    }
}

#[test]
fn a_network_without_a_tree_is_drawn_in_its_parts() {
    let mut builder = Network::builder(["cost"]).unwrap();
    builder
        .link("a", "b", [1])
        .unwrap()
        .link("c", "d", [1])
        .unwrap();
    let network = builder.build();
    let svg = report(&Request::new().solve(&network).unwrap(), Format::Svg);
    assert!(contents(&svg, "text")[0].starts_with("Infeasible"));
    assert_eq!(contents(&svg, "title").len(), 4);
    assert_eq!(svg.matches("<path").count(), 2);
}

#[test]
fn a_huge_plan_gives_a_page_of_bounded_size_that_says_so() {
    let network = Family::Sparse { links: 30_000 }
        .generate(12_000, 1, 1)
        .unwrap();
    let html = report(&Request::new().solve(&network).unwrap(), Format::Html);
    assert!(html.contains("Only the top 60 of the 12000 nodes"));
    let data = page_data(&html);
    assert_eq!(data["nodes"].as_array().unwrap().len(), 2000);
    assert_eq!(data["nodes"][0]["size"], 12_000);
    assert!(html.contains("the first 5000 of 11999 rows"));
    assert!(html.len() < 2_000_000, "{}", html.len());
}
