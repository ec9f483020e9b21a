package cli

import (
	"fmt"
	"testing"
)

func TestAgentsLeaveOutAuxiliaryVariables(t *testing.T) {
	t.Parallel()
	ps := splitText(t, []byte("wide 5 6 1 99 6 6 6 6 6 5 0 1 2 3 4 -1 wsum lin 2 > 25"), "--algorithm", "elimination")
	if len(ps.problem.Variables) <= 5 {
		t.Fatal("the problem has no auxiliary variable")
	}
	ps.startAll()
	for party, p := range ps.running {
		if got := p.ends(exitOK, "").Assignment; len(got) != 1 || string(got[fmt.Sprint("x", party)]) != "5" {
			t.Errorf("party %d printed %s", party, got)
		}
	}
}
