package deploy

import (
	"path/filepath"
	"reflect"
	"slices"
	"strings"
	"testing"

	"github.com/pcsyncbb/pcsyncbb/actors"
	"github.com/pcsyncbb/pcsyncbb/dcop"
)

func TestSplitKeepsHugePenaltiesAndListValues(t *testing.T) {
	p, err := dcop.Load("../../../dcop/testdata/plots.yaml")
	if err != nil {
		t.Fatal(err)
	}
	views, err := p.Views(nil)
	if err != nil {
		t.Fatal(err)
	}
	for party, path := range mustSplit(t, p, actors.Options{}).Agents {
		a := mustLoad(t, path)
		if !reflect.DeepEqual(a.Party.View.Tables, views[party].Tables) {
			t.Errorf("party %d has %v, want %v", party, a.Party.View.Tables, views[party].Tables)
		}
		if !slices.EqualFunc(a.Manifest.Penalties, p.Penalties, func(a, b dcop.Penalty) bool { return a.StandIn == b.StandIn && a.Units.Cmp(b.Units) == 0 }) {
			t.Errorf("party %d has the penalties %v, want %v", party, a.Manifest.Penalties, p.Penalties)
		}
		for level, domain := range a.Domains {
			if !slices.Equal(domain, p.Variables[level].Domain) {
				t.Errorf("level %d has the values %v", level, domain)
			}
		}
		if !strings.Contains(readFile(t, filepath.Join(filepath.Dir(path), problemName)), " 100000000000000000000") {
			t.Errorf("party %d's file lacks the penalty", party)
		}
	}
}
