//! SVG as design tools export it.

use crate::*;

const PROJECT: &str = "[[image]]\nfile = 'a.svg'\nbackground = '#000'";

fn drawing(content: &str) -> Vec<u8> {
    format!(r#"<svg xmlns="http://www.w3.org/2000/svg" width="1" height="1">{content}</svg>"#)
        .into()
}

fn square(attributes: &str) -> String {
    format!(r#"<rect width="1" height="1" {attributes}/>"#)
}

#[test]
fn a_css_value_that_cannot_be_used_falls_back_as_in_a_browser() {
    let sheet = |css: &str| format!("<style>{css}</style>{}", square("class='a'"));
    for content in [
        square("fill='blue' style='fill:#f00;fill:color(display-p3 0.9 0.2 0.1);fill-opacity:1;'"),
        square("fill='red' style='fill:color(display-p3 0.9 0.2 0.1)'"),
        square("style='fill:red;fill:banana'"),
        square("style='fill:color(srgb 1 0 0)'"),
        square("fill='oklch(62.8% 0.2577 29.23)'"),
        square("fill='rgb(255 0 0 / 100%)'"),
        square("fill='var(--fill-0, #f00)'"),
        square("style='--ink:red;fill:var(--ink, blue)'"),
        square("color='red' fill='currentcolor'"),
        sheet(".a { fill: red; fill: lab(50 80 70) }"),
        sheet(
            "<![CDATA[ :root { --a: var(--b); --b: red } /* {;} */ svg > .a { fill: var(--a) !important } ]]>",
        ),
        format!(
            "<linearGradient id='g'><stop style='stop-color:red;stop-color:color(display-p3 1 0 0)'/></linearGradient>{}",
            square("fill='url(#g)'")
        ),
    ] {
        let files: Files = &[("a.svg", &drawing(&content))];
        assert_eq!(packed(PROJECT, files).pixels(0), [0xF800], "{content}");
        assert_eq!(warnings(PROJECT, files), "", "{content}");
    }
}

#[test]
fn whatever_is_not_drawn_is_named() {
    for (content, named) in [
        (
            "<g><foreignObject width='1' height='1'/></g>".to_owned(),
            "`<foreignObject>`",
        ),
        (
            "<flowRoot><flowPara>Hi</flowPara></flowRoot>".to_owned(),
            "`<flowRoot>`",
        ),
        (
            format!(
                "<defs><meshgradient id='m'/></defs>{}",
                square("fill='url(#m)'")
            ),
            "`<meshgradient>`",
        ),
        (
            "<g><animate attributeName='x'/></g>".to_owned(),
            "`<animate>`",
        ),
        (
            "<use href='icons.svg#fan'/>".to_owned(),
            "`icons.svg#fan`, which is not in the file",
        ),
        (square("fill='url(#gone)'"), "`#gone`"),
        (square("fill='banana'"), "`fill: banana`"),
        (
            square("style='fill:var(--loop);--loop:var(--loop)'"),
            "`fill: var(--loop)`",
        ),
        (
            square("style='clip-path:circle(40%)'"),
            "`clip-path: circle(40%)`",
        ),
        (
            square("style='backdrop-filter:blur(2px)'"),
            "`backdrop-filter: blur(2px)`",
        ),
        ("<path d='M0 0 L1 oops'/>".to_owned(), "`<path>`"),
        (
            "<text font-family='Roboto'>a</text>".to_owned(),
            "no font `Roboto`",
        ),
    ] {
        assert_says(
            warnings(PROJECT, &[("a.svg", &drawing(&content))]),
            &["screen.toml:5", "`a.svg`", named],
        );
    }
}

#[test]
fn what_shows_nothing_anyway_gets_no_warning() {
    let content = r#"<title>t</title><metadata><rdf xmlns="urn:x"/></metadata><view xmlns="urn:editor"/>
        <switch><foreignObject/><text font-family="Roboto, sans-serif">a</text></switch>
        <text>b</text><g style="display:none"><flowRoot/></g><defs><font/></defs>"#;
    assert_eq!(warnings(PROJECT, &[("a.svg", &drawing(content))]), "");
}

#[test]
fn references_that_multiply_are_refused_before_they_are_followed() {
    for (element, property) in [
        ("mask", "mask"),
        ("clipPath", "clip-path"),
        ("pattern", "fill"),
        ("marker", "marker-mid"),
    ] {
        let level = |n: usize, by_class: bool| {
            let link = match by_class {
                true => format!("class='c{n}'"),
                false => format!("{property}='url(#e{})'", n + 1),
            };
            let rule = format!("<style>.c{n} {{ {property}: url(#e{}) }}</style>", n + 1);
            format!(
                "{rule}<{element} id='e{n}'>{}</{element}>",
                square(&link).repeat(4)
            )
        };
        for by_class in [false, true] {
            let levels: String = (0..40).map(|n| level(n, by_class)).collect();
            let content = levels + &square(&format!("{property}='url(#e0)'"));
            assert_says(
                refusal(PROJECT, &[("a.svg", &drawing(&content))]),
                &["too long to draw", "2000000 elements"],
            );
        }
    }
}
