//! Tells migrations by their paths. They record the past, so their copies are never merged or edited together.

/// Whether a file is one step of a series: a folder or a file named for migrations, with a number at or below it.
/// The number tells `migrations/0007_orders.py` from the code of a tool that runs migrations.
pub fn is_migration(path: &str) -> bool {
    let path = path.to_ascii_lowercase();
    let mut parts = path.split('/').skip_while(|part| !names_migrations(part)).peekable();
    let is_one_list = parts.peek().is_some_and(|part| part.starts_with("migrations."));
    is_one_list || parts.any(|part| part.contains(|letter: char| letter.is_ascii_digit()))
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
        "internal/database/migrations.go",
    ];
    assert_eq!(frozen.map(is_migration), [true; 5]);
    let live =
        ["db/migrations/autodetector.py", "v2/cmd/migrate.go", "immigration/form1.py", "api/v1/orders.py"];
    assert_eq!(live.map(is_migration), [false; 4]);
}
