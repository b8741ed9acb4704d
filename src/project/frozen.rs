//! Tells migrations by their paths. They record the past, so their copies are never merged or edited together.

/// Whether a file is one step of a series: it lies in a folder that is named for migrations, and is numbered.
/// The number tells `migrations/0007_orders.py` from the code of a tool that runs migrations.
pub fn is_migration(path: &str) -> bool {
    let path = path.to_ascii_lowercase();
    let Some((folders, file)) = path.rsplit_once('/') else { return false };
    let mut folders = folders.split('/').skip_while(|folder| !names_migrations(folder));
    let Some(series) = folders.next() else { return false };
    series.contains(|letter: char| letter.is_ascii_digit()) || folders.chain([file]).any(is_numbered)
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
    ];
    assert_eq!(frozen.map(is_migration), [true; 5]);
    let live = [
        "db/migrations/autodetector.py",
        "v2/migrate/sqlite3.go",
        "immigration/form1.py",
        "api/v1/orders.py",
        "tools/migrate_v2.py",
    ];
    assert_eq!(live.map(is_migration), [false; 5]);
}
