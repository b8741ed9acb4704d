//! Takes goods from the shelves.

pub struct Bin {
    pub id: u32,
    pub count: u32,
    pub locked: bool,
}

pub fn pick_order(bins: &mut [Bin], wanted: u32) -> Result<Vec<(u32, u32)>, String> {
    if wanted == 0 {
        return Err("the order is empty".to_owned());
    }
    let mut missing: u32 = wanted;
    let mut route: Vec<(u32, u32)> = Vec::new();
    for bin in bins.iter_mut() {
        if bin.locked || bin.count == 0 {
            continue;
        }
        let taken = bin.count.min(missing);
        bin.count -= taken;
        missing -= taken;
        route.push((bin.id, taken));
        if missing == 0 {
            break;
        }
    }
    match missing {
        0 => Ok(route),
        short => Err(format!("{short} of {wanted} are out of stock")),
    }
}

pub fn write_off(shelf: &mut [Bin], damaged: u32, journal: &mut String) {
    shelf.sort_by_key(|bin| std::cmp::Reverse(bin.count));
    let mut left: u32 = damaged;
    let mut losses: Vec<(u32, u32)> = Vec::new();
    for bin in shelf.iter_mut() {
        if bin.locked || bin.count == 0 {
            continue;
        }
        let removed = bin.count.min(left);
        bin.count -= removed;
        left -= removed;
        losses.push((bin.id, removed));
        if left == 0 {
            break;
        }
    }
    journal.push_str(&format!("{losses:?}\n"));
    eprintln!("wrote off {} items", damaged - left);
}
