package route

// tour is a cyclic order that is read forward or backward.
type tour struct {
	order, position []int32
	backward        bool
	// reversals are those of the array since the last commit: where, and how many.
	reversals [][2]int32
	steps     int64
}

func (t *tour) neighbour(v int32, ahead bool) int32 {
	i, n := t.position[v]+1, int32(len(t.order))
	if ahead == t.backward {
		i += n - 2
	}
	if i >= n {
		i -= n
	}
	return t.order[i]
}

func (t *tour) next(v int32) int32 { return t.neighbour(v, true) }
func (t *tour) prev(v int32) int32 { return t.neighbour(v, false) }

// ahead counts the steps from a to b.
func (t *tour) ahead(a, b int32) int32 {
	steps := t.position[b] - t.position[a]
	if t.backward {
		steps = -steps
	}
	if steps < 0 {
		steps += int32(len(t.order))
	}
	return steps
}

// flip reverses the path from a to b or, which is the same read backward, all the rest.
func (t *tour) flip(a, b int32) {
	n, size := int32(len(t.order)), t.ahead(a, b)+1
	from := t.position[a]
	if t.backward {
		from = t.position[b]
	}
	if 2*size > n {
		from, size, t.backward = (from+size)%n, n-size, !t.backward
	}
	t.reversals = append(t.reversals, [2]int32{from, size})
	t.reverse(from, size)
}

func (t *tour) reverse(i, size int32) {
	n := int32(len(t.order))
	j := (i + size - 1 + n) % n
	for range size / 2 {
		a, b := t.order[i], t.order[j]
		t.order[i], t.order[j], t.position[a], t.position[b] = b, a, j, i
		i++
		if i == n {
			i = 0
		}
		j--
		if j < 0 {
			j = n - 1
		}
	}
	t.steps += int64(size) + 20
}
