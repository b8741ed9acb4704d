//! A history as one page. It has no script, and all of users' text goes through [`text`].

use std::path::Path;

use crate::output::escape::in_markup;
use crate::output::phrases::{number, signed};
use crate::report::{History, Point, Totals, spread};

fn change(change: Option<i64>) -> String {
    let shown = |change: i64| format!(r#"<span class="{}">{}</span>"#, direction(change), signed(change));
    change.filter(|&change| change != 0).map(shown).unwrap_or_default()
}

fn direction(change: i64) -> &'static str {
    if change > 0 { "rise" } else { "fall" }
}

fn commit(point: &Point) -> String {
    let (id, day, subject) = (point.short_id(), point.day(), in_markup(&point.commit.subject));
    format!(r#"<span class="dim"><span class="mono">{id}</span> {day}</span><br>{subject}"#)
}

/// Round values from just below `least` to just above `most`, at least `finest` apart.
fn levels(least: f64, most: f64, finest: f64) -> Vec<f64> {
    let rough = ((most - least) / 4.0).max(finest);
    let power = 10f64.powf(rough.log10().floor());
    let step = power * [1.0, 2.0, 5.0].into_iter().find(|factor| factor * power >= rough).unwrap_or(10.0);
    let first = (least / step).floor() as u64;
    (first..=((most / step).ceil() as u64).max(first + 1)).map(|level| level as f64 * step).collect()
}

struct Chart {
    class: &'static str,
    value: fn(&Totals) -> f64,
    finest: f64,
    label: fn(f64) -> String,
}

impl Chart {
    fn draw(&self, points: &[Point]) -> String {
        let values = Vec::from_iter(points.iter().map(|point| (self.value)(&point.totals)));
        let bounds =
            values.iter().fold((f64::MAX, 0.0), |(least, most), &value| (value.min(least), value.max(most)));
        let levels = levels(bounds.0, bounds.1, self.finest);
        let (bottom, top, width) = (levels[0], levels[levels.len() - 1], 100.0 / values.len() as f64);
        // Both in percent of the chart.
        let x = |position: usize| (position as f64 + 0.5) * width;
        let y = |value: f64| 100.0 * (top - value) / (top - bottom);

        let mut out =
            format!(r#"<div class="{}" role="img" aria-label="A chart of the table below">"#, self.class);
        for &level in &levels {
            let label = (self.label)(level);
            out += &format!(r#"<div class="level" style="top:{:.2}%"><span>{label}</span></div>"#, y(level));
        }
        let days = spread(points.len(), 5);
        for (nth, &position) in days.iter().enumerate() {
            let is_end_or_middle = nth == 0 || nth + 1 == days.len() || 2 * nth + 1 == days.len();
            let class = if is_end_or_middle { "day" } else { "day wide" };
            let (left, day) = (x(position), points[position].day());
            out += &format!(
                r#"<span class="{class}" style="left:{left:.2}%;translate:-{left:.0}%">{day}</span>"#
            );
        }
        let corner = |(position, &value)| format!("{:.2},{:.2} ", x(position), y(value));
        let line = values.iter().enumerate().map(corner);
        out += &format!(
            r#"<svg viewBox="0 0 100 100" preserveAspectRatio="none"><polyline points="{}"/></svg>"#,
            String::from_iter(line)
        );
        for (position, (point, &value)) in points.iter().zip(&values).enumerate() {
            out += &format!(
                r##"<a class="spot" href="#{}" tabindex="-1" style="left:{:.3}%;width:{width:.3}%"><span class="dot{}" style="top:{:.2}%"></span><span class="tip{}"><strong>{}</strong> {}</span></a>"##,
                point.short_id(),
                x(position) - width / 2.0,
                if points.len() <= 30 { " lone" } else { "" },
                y(value),
                if x(position) > 50.0 { " leftward" } else { "" },
                (self.label)(value),
                commit(point),
            );
        }
        out + "</div>"
    }
}

fn movers(title: &str, points: &[Point]) -> String {
    let mover = |point: &Point| {
        let path = point.path.iter().map(|path| {
            format!(r#"<br><span class="dim">most in</span> <span class="mono">{}</span>"#, in_markup(path))
        });
        format!(
            r#"<div class="mover"><strong>{}</strong><div>{}{}</div></div>"#,
            change(point.change),
            commit(point),
            String::from_iter(path)
        )
    };
    let list = if points.is_empty() {
        r#"<p class="dim">None.</p>"#.to_owned()
    } else {
        points.iter().map(mover).collect()
    };
    format!("<section><h2>{title}</h2>{list}</section>")
}

fn row(point: &Point) -> String {
    let Totals { duplicated_lines, duplicated_percent, groups, code_lines, .. } = point.totals;
    let always = [number(duplicated_lines), change(point.change)]
        .map(|cell| format!(r#"<td class="number">{cell}</td>"#));
    let wide = [format!("{duplicated_percent:.1}%"), number(groups), number(code_lines)]
        .map(|cell| format!(r#"<td class="number wide">{cell}</td>"#));
    let cells = always.concat() + &wide.concat();
    format!("<tr id=\"{}\"><td>{}</td>{cells}</tr>\n", point.short_id(), commit(point))
}

pub fn history_page(history: &History, root: &Path) -> String {
    let points = &history.points;
    let (first, last) = (&points[0].totals, &points[points.len() - 1].totals);
    let tile = |noun: &str, value: fn(&Totals) -> String| {
        format!(
            r#"<div class="tile"><strong>{}</strong>{noun}<br>at first {}</div>"#,
            value(last),
            value(first)
        )
    };
    let tiles = [
        tile("duplicated lines", |totals| number(totals.duplicated_lines)),
        tile("of the code", |totals| format!("{:.1}%", totals.duplicated_percent)),
        tile("groups", |totals| number(totals.groups)),
        tile("lines of code", |totals| number(totals.code_lines)),
    ];
    let lines = Chart {
        class: "chart",
        value: |totals| totals.duplicated_lines as f64,
        finest: 1.0,
        label: |lines| number(lines.round() as u64),
    };
    let share = Chart {
        class: "chart small",
        value: |totals| totals.duplicated_percent,
        finest: 0.1,
        label: |share| format!("{share:.1}%"),
    };
    format!(
        include_str!("history.html"),
        project = in_markup(&root.file_name().unwrap_or_default().to_string_lossy()),
        base = include_str!("base.css"),
        style = include_str!("history.css"),
        headline = history.headline(),
        tiles = tiles.concat(),
        lines = lines.draw(points),
        share = share.draw(points),
        movers = movers("Added the most", &history.added) + &movers("Removed the most", &history.removed),
        caveat = history.caveat().unwrap_or_default(),
        rows = String::from_iter(points.iter().rev().map(row)),
    )
}
