//! The page, built into the program.

macro_rules! built_in {
    ($($name:literal)*) => {
        &[$(($name, include_str!(concat!("../../workbench/", $name)))),*]
    };
}

const FILES: &[(&str, &str)] = built_in! {
    "actions.js" "api.js" "array.js" "board.js" "dom.js" "front.js" "icon.svg" "index.html"
    "ink.js" "inspector.js" "keys.js" "layers.js" "machine.js" "main.js" "model.js" "nets.js"
    "paint.js" "scene.js" "style.css" "theme.js" "timeline.js" "units.js" "viewport.js" "walls.js"
    "wash.js" "welcome.js" "wires.js"
};

/// A `Link` header that has a browser fetch all modules at once, and not import by import.
pub(super) fn preloads() -> String {
    let modules = FILES.iter().filter(|file| file.0.ends_with(".js"));
    modules.map(|(name, _)| format!("</{name}>; rel=modulepreload")).collect::<Vec<_>>().join(", ")
}

/// The media type and the text of the file at a path of the site.
pub(super) fn find(path: &str) -> Option<(&'static str, &'static str)> {
    let wanted = if path == "/" { "index.html" } else { path.strip_prefix('/')? };
    let &(name, text) = FILES.iter().find(|file| file.0 == wanted)?;
    let kind = match name.rsplit('.').next()? {
        "html" => "text/html; charset=utf-8",
        "css" => "text/css; charset=utf-8",
        "svg" => "image/svg+xml",
        _ => "text/javascript; charset=utf-8",
    };
    Some((kind, text))
}
