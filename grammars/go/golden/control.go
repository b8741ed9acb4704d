package golden

func branches(path string) (size int, err error) {
	if file, err := open(path); err != nil {
		return 0, err
	} else if file.empty && !file.locked {
		panic("empty")
	}
	size = 1
	return
}

func loops(rows [][]int, limit int) {
outer:
	for i := 0; i < limit; i++ {
		for _, cell := range rows[i] {
			if cell < 0 {
				continue outer
			}
			if cell > limit {
				break outer
			}
		}
	}
	for limit > 0 {
		limit -= 2
	}
	for {
		serve()
	}
}

func cases(n int) {
	switch kind := classify(n); kind {
	case 1, 2:
		first()
		fallthrough
	case 3:
		if n > 9 {
			break
		}
		second()
	default:
		third()
	}
	switch {
	case n < 0:
		below()
	case n > 0:
		above()
	}
}

func types(value any) int {
	switch v := value.(type) {
	case nil:
		return 0
	case int, *Box:
		return size(v)
	}
	return -1
}

func channels(in <-chan int, out chan<- int) {
	defer close(out)
	go watch(in)
	select {
	case n, ok := <-in:
		show(n, ok)
	case out <- 1:
	default:
		idle()
	}
}

func jumps(n int) {
again:
	n = step(n)
	if n > 0 {
		goto again
	}
}
