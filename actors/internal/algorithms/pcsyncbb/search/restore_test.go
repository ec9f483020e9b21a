package search

import (
	"encoding/json"
	"testing"

	"github.com/pcsyncbb/pcsyncbb/dcop"
)

// FuzzRestore checks that the search can go on from whatever restore accepts: every index that
// the next rounds use is in range, and the tree comes to an end.
func FuzzRestore(f *testing.F) {
	const (
		above = `{"next":1,"parents":[0],"shares":[5],"values":[1],"orders":[1,0]},{"next":3,"parents":[0,0],"shares":[1,2]}`
		leaf  = `{"next":2,"parents":[1],"shares":[7],"values":[0],"orders":[0,1,1,0]}`
	)
	restored := func(data []byte) *Search {
		s := &Search{
			public: dcop.Public{Levels: []dcop.Level{{Size: 2}, {Owner: 1, Size: 3}, {Size: 2}}}, tree: newTree([]int{2, 3, 2}, 4),
			shares: make([][]uint64, 3), values: make([][]int, 3), orders: make([][]int, 3),
		}
		var state State
		if json.Unmarshal(data, &state) != nil || s.restore(state) != nil {
			return nil
		}
		return s
	}
	for _, seed := range []string{
		`{"level":-1,"rounds":9}`,
		`{"level":0,"levels":[{"next":1,"orders":[0,1]}]}`,
		`{"level":2,"comparisons":40,"rounds":9,"optima":1,"best":{"0":1,"2":0},"levels":[` + above + "," + leaf + `]}`,
	} {
		if restored([]byte(seed)) == nil {
			f.Fatalf("%s was refused", seed)
		}
		f.Add([]byte(seed), uint64(0x5555))
	}
	f.Fuzz(func(t *testing.T, data []byte, bits uint64) {
		s := restored(data)
		if s == nil || s.tree.complete() {
			return
		}
		first := s.tree.plan()
		for level, ancestors := range s.tree.ancestors(first.level, first.nodes) {
			if pick(s.shares[level], ancestors); s.owner(level) == s.self {
				pick(s.values[level], ancestors)
			}
		}
		for _, n := range first.nodes {
			if s.owner(first.level) == s.self {
				_ = s.orders[first.level][n.parent*s.tree.sizes[first.level]+n.position]
			}
		}
		for rounds := 0; !s.tree.complete(); rounds++ {
			r := s.tree.plan()
			if len(r.nodes) == 0 || rounds > 200 {
				t.Fatalf("round %d has %d nodes", rounds, len(r.nodes))
			}
			s.tree.ancestors(r.level, r.nodes)
			var survivors []int
			for i := range r.nodes {
				if bits >>= 1; bits&1 == 1 {
					survivors = append(survivors, i)
				}
			}
			s.tree.apply(r, survivors)
		}
	})
}
