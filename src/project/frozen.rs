//! Tells migrations by their paths. They record the past, so their copies are never merged or edited together.

use crate::frontend::is_among;
use crate::source::parts_of;

/// Whether a file is one step of a series: it lies in a folder that is named for migrations, and is numbered.
/// The number tells `migrations/0007_orders.py` from the code of a tool that runs migrations.
pub fn is_migration(path: &str) -> bool {
    let path = path.to_ascii_lowercase();
    let (folders, file) = parts_of(&path);
    if file.ends_with(".sql") && is_step_of_schema(folders, file) {
        return true;
    }
    let mut folders = folders.split('/').skip_while(|folder| !names_migrations(folder));
    let Some(series) = folders.next() else { return false };
    series.contains(|letter: char| letter.is_ascii_digit()) || folders.chain([file]).any(is_numbered)
}

/// SQL in a folder of migrations never runs the others, so it needs no number. Flyway's and golang-migrate's names count anywhere.
fn is_step_of_schema(folders: &str, file: &str) -> bool {
    const SERIES: &str =
        "changelog changelogs changesets delta deltas drizzle evolutions patches updates upgrade";
    let is_flyway_step = file.starts_with(['v', 'u'])
        && file[1..].starts_with(|letter: char| letter.is_ascii_digit())
        && file.contains("__");
    let mut series = folders.split('/').skip_while(|folder| !is_among(SERIES, folder)).peekable();
    is_flyway_step
        || [".up.sql", ".down.sql"].iter().any(|ending| file.ends_with(ending))
        || folders.split('/').any(names_migrations)
        || (series.peek().is_some() && series.chain([file]).any(is_numbered))
}

/// As `0007_orders`, `v2__orders` and `m20240131_orders` are, and all in `versions`, but not `sqlite3`.
fn is_numbered(part: &str) -> bool {
    part.trim_start_matches('v').starts_with(|letter: char| letter.is_ascii_digit())
        || part.bytes().filter(u8::is_ascii_digit).count() >= 4
        || part == "versions"
}

fn names_migrations(part: &str) -> bool {
    let words = part.split(|letter: char| !letter.is_ascii_alphabetic());
    let mut words = words.filter(|word| !word.is_empty());
    words.any(|word| ["migration", "migrations", "migrate", "alembic", "upgrades"].contains(&word))
}

#[test]
fn migrations_are_told_from_the_code_that_runs_them() {
    let frozen = [
        "shop/migrations/0007_orders.py",
        "db/alembic/versions/3f2a_orders.py",
        "store/migration26/channel.go",
        "src/db/Migration/V2__Orders.java",
        "migration/src/m20240131_orders.rs",
        "db/migrations/add_orders.sql",
        "sql/V2_1__orders.sql",
        "db/000002_orders.up.sql",
        "schema/delta/72/orders.sql",
    ];
    assert_eq!(frozen.map(is_migration), [true; 9]);
    let live = [
        "db/migrations/autodetector.py",
        "v2/migrate/sqlite3.go",
        "immigration/form1.py",
        "api/v1/orders.py",
        "tools/migrate_v2.py",
        "reports/2024_sales.sql",
        "updates/prices.sql",
    ];
    assert_eq!(live.map(is_migration), [false; 7]);
}
