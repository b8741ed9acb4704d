//! Sources of the frozen format 4 baseline. They are data: do not edit them.

impl Stock {
    fn reserve(&mut self, order: &Order) -> Result<u32, Shortage> {
        let mut units = 0;
        for line in order.lines.iter().filter(|line| line.quantity > 0) {
            let Some(shelf) = self.shelves.get_mut(&line.article) else {
                return Err(Shortage::Unknown(line.article));
            };
            shelf.take(line.quantity)?;
            units += line.quantity;
        }
        self.journal.push(Entry::new(order.id, units));
        Ok(units)
    }

    fn reserve_ahead(&mut self, plan: &Order) -> Result<u32, Shortage> {
        let mut count = 0;
        for item in plan.lines.iter().filter(|item| item.quantity > 0) {
            if let Some(place) = self.shelves.get_mut(&item.article) {
                place.take(item.quantity)?;
                count += item.quantity;
            } else {
                return Err(Shortage::Unknown(item.article));
            }
        }
        self.journal.push(Entry::new(plan.id, count));
        Ok(count)
    }
}
