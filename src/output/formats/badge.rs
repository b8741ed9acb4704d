//! A badge for a README, as SVG: the share of the production code that is duplicated.

use crate::report::Report;

const LABEL: &str = "duplication";

/// In pixels. Each text is fitted to its width, so that the badge holds with any font.
const LABEL_WIDTH: usize = 62;
const DIGIT_WIDTH: usize = 7;
const PADDING: usize = 6;

/// White text on each has a contrast of at least 4.5 to 1.
const GREEN: &str = "#2e7d32";
const AMBER: &str = "#a66300";
const RED: &str = "#c62828";

/// Without a threshold, the percentages up to which a badge is green, and amber.
const LOW: f64 = 5.0;
const MODERATE: f64 = 15.0;

pub fn render(report: &Report) -> String {
    let percent = report.summary.production.duplicated_percent;
    let colour = match report.settings.threshold {
        Some(_) if report.fails_on_threshold() => RED,
        None if percent > MODERATE => RED,
        None if percent > LOW => AMBER,
        _ => GREEN,
    };
    let value = format!("{percent:.1}%");
    // The point is narrower than a digit by about as much as the percent sign is wider.
    let value_width = DIGIT_WIDTH * value.len();
    let left = LABEL_WIDTH + 2 * PADDING;
    let right = value_width + 2 * PADDING;
    let width = left + right;
    let value_start = left + PADDING;
    format!(
        r##"<svg xmlns="http://www.w3.org/2000/svg" width="{width}" height="20" viewBox="0 0 {width} 20" role="img" aria-label="{LABEL}: {value}">
  <title>{LABEL}: {value}</title>
  <clipPath id="corners"><rect width="{width}" height="20" rx="3"/></clipPath>
  <g clip-path="url(#corners)">
    <rect width="{left}" height="20" fill="#555"/>
    <rect x="{left}" width="{right}" height="20" fill="{colour}"/>
  </g>
  <g fill="#fff" font-family="Verdana,DejaVu Sans,sans-serif" font-size="11">
    <text x="{PADDING}" y="14" textLength="{LABEL_WIDTH}">{LABEL}</text>
    <text x="{value_start}" y="14" textLength="{value_width}">{value}</text>
  </g>
</svg>
"##
    )
}
