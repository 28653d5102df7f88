//! The growth plot: two panels with logarithmic axes, as SVG.

/// A name, and for each length the milliseconds and the megabytes.
pub type Series = (String, Vec<(usize, [f64; 2])>);

const COLOURS: [&str; 8] = ["#0072b2", "#009e73", "#d55e00", "#cc79a7", "#555555", "#b8860b", "#56b4e9", "#7b3294"];
/// The names in one row of the legend.
const LEGEND_COLUMNS: usize = 5;

fn label(x: f64, y: f64, anchor: &str, colour: &str, text: impl std::fmt::Display) -> String {
    format!("<text x='{x:.0}' y='{y:.0}' text-anchor='{anchor}' fill='{colour}'>{text}</text>\n")
}

pub fn svg(series: &[Series]) -> String {
    let mut out = String::from(
        "<svg xmlns='http://www.w3.org/2000/svg' viewBox='0 0 780 370' font-family='sans-serif' font-size='12'>\n",
    );
    out += "<rect width='780' height='370' fill='white'/>\n";
    for (panel, title) in ["time (ms)", "peak heap (MB)"].into_iter().enumerate() {
        let left = 60.0 + 390.0 * panel as f64;
        let x = |length: usize| left + 150.0 * (length as f64 / 50.0).log10();
        let y = |value: f64| 280.0 - 40.0 * (value.log10() + 3.0);
        out += &label(left + 150.0, 22.0, "middle", "black", title);
        for value in [0.001, 0.01, 0.1, 1.0, 10.0, 100.0, 1000.0] {
            out += &format!("<path d='M{left} {:.0}h300' stroke='#ddd'/>\n", y(value));
            out += &label(left - 6.0, y(value) + 4.0, "end", "black", value);
        }
        out.extend(
            [50, 500, 5000].map(|length| label(x(length), 298.0, "middle", "black", format!("{length} tokens"))),
        );
        for ((_, points), colour) in series.iter().zip(COLOURS) {
            let points: Vec<_> =
                points.iter().map(|(length, values)| format!("{:.0},{:.0}", x(*length), y(values[panel]))).collect();
            out +=
                &format!("<polyline points='{}' fill='none' stroke='{colour}' stroke-width='2'/>\n", points.join(" "));
        }
    }
    let names = series.iter().zip(COLOURS).enumerate();
    for (at, ((name, _), colour)) in names {
        let (column, row) = ((at % LEGEND_COLUMNS) as f64, (at / LEGEND_COLUMNS) as f64);
        out += &label(90.0 + 150.0 * column, 332.0 + 20.0 * row, "middle", colour, name);
    }
    out + "</svg>\n"
}
