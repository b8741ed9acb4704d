fn chain(a: Option<u8>, b: bool) -> u8 {
    let Some(start) = a else { return 0 };
    let size = if let Some(x) = next(start) && x > 1 {
        x
    } else if !b || start != 2 {
        1
    } else {
        panic!("no size for {start}")
    };
    size + 1
}

fn loops(grid: &Grid) -> Result<u32, Error> {
    'rows: for row in grid.rows() {
        while let Some(cell) = row.next()? {
            if cell.is_last() {
                continue 'rows;
            }
        }
    }
    let found = loop {
        if let Ok(value) = poll() {
            break value;
        }
    };
    Ok('check: {
        if found == 0 {
            break 'check 1;
        }
        found
    })
}

fn arms(shape: Shape) {
    match shape {
        Shape::Dot | Shape::Empty => skip(),
        Shape::Line { length: n @ 1..=9, .. } if fits(n) => draw(n),
        Shape::Path(&[first, .., ref last]) => join(first, last),
        other => keep(other),
    }
}
