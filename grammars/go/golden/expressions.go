package golden

func literals(name string) *Row {
	const first, second = iota, 0x10
	var count int
	var ratio, mark = 1.5e3, 'a'
	show(first, second, count, ratio, mark, 2i, "a\tb", `a\tb`, true, false, nil)
	return &Row{Name: name, Cells: []Cell{{1, 2}}, Index: map[string]int{name: 1}}
}

func operators(a, b int, rows []int, next *int, in chan int) {
	a, b = b, -a
	a &^= ^b<<2 | *next
	in <- <-in + len(rows[1:a:b])
	rows = append(rows[:a], rows...)
}

func conversions[T any](value any, rest ...T) []byte {
	text, ok := value.(string)
	show(ok, make([]T, 1), convert[T, int](rest[0]), float64(len(text)))
	return []byte(text)
}

func (c *Counter[T]) Next(step int) func() int {
	c.count++
	return func() int {
		return c.count + step
	}
}
