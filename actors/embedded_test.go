package actors

import (
	"slices"
	"testing"

	"github.com/pcsyncbb/pcsyncbb/dcop"
)

// Three tables end at the last of three levels, which is over the default of TablesPerLevel.
func TestEliminationOnViewsBuiltByHand(t *testing.T) {
	const no = dcop.Forbidden
	public := dcop.Public{
		Parties: []string{"a", "b", "c", "helper"}, LevelSpan: 100, Forbids: true,
		Levels: []dcop.Level{{Name: "x", Owner: 0, Size: 2}, {Name: "y", Owner: 1, Size: 2}, {Name: "z", Owner: 2, Size: 2}},
	}
	tables := []dcop.Table{
		{Scope: []int{0, 2}, Costs: []dcop.Cost{no, 1, 2, no}},
		{Scope: []int{1, 2}, Costs: []dcop.Cost{3, 0, -4, 5}},
		{Scope: []int{0, 1, 2}, Costs: []dcop.Cost{0, 9, 0, 9, 9, 0, 1, 0}},
	}
	parties := make([]Party, len(public.Parties))
	for i := range parties {
		own := slices.DeleteFunc(slices.Clone(tables), func(t dcop.Table) bool { return !slices.Contains(t.Scope, i) })
		parties[i] = Party{View: dcop.View{Public: public, Party: i, Tables: own}, Protocol: Protocol{Algorithm: Elimination, RevealTotal: true}}
	}
	h := newHost()
	defer h.Shutdown()
	want := []int{1, 1, 0}
	for i, r := range h.run(t, parties) {
		if r.Err != nil || r.Status != Finished || *r.Total != -1 || i < len(want) && (len(r.Values) != 1 || r.Values[i] != want[i]) {
			t.Errorf("party %d got %+v", i, r)
		}
	}
}
