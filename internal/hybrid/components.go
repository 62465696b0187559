package hybrid

import "iter"

// Components yields the strongly connected components of a graph on the nodes 0
// to nodes-1, each after all that it reaches, by Tarjan's method (1972) without
// recursion. A component is valid until the next is yielded.
func Components(nodes int, appendSuccessors func(list []int32, node int) []int32) iter.Seq[[]int32] {
	const done = 1<<31 - 1
	type frame struct{ node, number, pending int32 }
	return func(yield func([]int32) bool) {
		var (
			low           = make([]int32, nodes) // 0 until visited
			open, pending []int32
			path          []frame
		)
		visit := func(node int32) {
			open = append(open, node)
			low[node] = int32(len(open))
			path = append(path, frame{node, low[node], int32(len(pending))})
			pending = appendSuccessors(pending, int(node))
		}
		for root := range nodes {
			if low[root] == 0 {
				visit(int32(root))
			}
			for len(path) > 0 {
				f := path[len(path)-1]
				if last := len(pending) - 1; last >= int(f.pending) {
					if next := pending[last]; low[next] == 0 {
						visit(next)
					} else {
						low[f.node], pending = min(low[f.node], low[next]), pending[:last]
					}
					continue
				}
				if path = path[:len(path)-1]; low[f.node] < f.number {
					continue
				}
				component := open[f.number-1:]
				for _, member := range component {
					low[member] = done
				}
				if open = open[:f.number-1]; !yield(component) {
					return
				}
			}
		}
	}
}
