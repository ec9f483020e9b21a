package actors

import (
	"slices"
	"testing"

	"github.com/pcsyncbb/pcsyncbb/dcop"
)

func TestPrivacySplitKeepsAPrivateTableToItsHolder(t *testing.T) {
	t.Parallel()
	const holder, secret = 2, 7717
	p := withAgents(3)
	for party := range 3 {
		addVariable(p, party, 2)
	}
	addTable(p, []int{0, holder}, []dcop.Cost{secret, 0, 0, 0})
	p.Constraints[0].Holder = new(holder)
	parties, _ := mustSplit(t, p, Options{})
	for party, p := range parties {
		knows := slices.ContainsFunc(slices.Concat(p.View.Tables, p.View.Private), func(t dcop.Table) bool { return slices.Contains(t.Costs, secret) })
		if knows != (party == holder) {
			t.Errorf("leak: whether party %d has the private cost is %t", party, knows)
		}
	}
}
