package deploy

import (
	"fmt"
	"math/rand/v2"
	"path/filepath"
	"reflect"
	"slices"
	"strings"
	"testing"

	"github.com/pcsyncbb/pcsyncbb/actors"
	"github.com/pcsyncbb/pcsyncbb/dcop"
)

func mustSplit(t *testing.T, p *dcop.Problem, options actors.Options) *Written {
	t.Helper()
	written, err := Split(p, options, t.TempDir())
	if err != nil {
		t.Fatal(err)
	}
	return written
}

func mustLoad(t *testing.T, path string) *Agent {
	t.Helper()
	a, err := Load(path)
	if err != nil {
		t.Fatal(err)
	}
	return a
}

// The tables name their values, so shuffling the lists of a file leaves its problem as it was.
func TestTheOrderOfAFilesValuesDoesNotCount(t *testing.T) {
	shuffled := 0
	for seed := range uint64(12) {
		random := rand.New(rand.NewPCG(seed, 1))
		for _, path := range mustSplit(t, awkwardProblem(random), actors.Options{}).Agents {
			before := mustLoad(t, path)
			if before.Domains == nil {
				continue
			}
			file := filepath.Join(filepath.Dir(path), problemName)
			lines := strings.Split(readFile(t, file), "\n")
			for i, line := range lines {
				if list, ok := strings.CutPrefix(line, "    values: ["); ok {
					values := strings.Split(strings.TrimSuffix(list, "]"), ", ")
					if lines[i] = "    values: [" + strings.Join(pick(values, random.Perm(len(values))), ", ") + "]"; lines[i] != line {
						shuffled++
					}
				}
			}
			writeFile(t, file, strings.Join(lines, "\n"))
			if after := mustLoad(t, path); !reflect.DeepEqual(after.Party.View, before.Party.View) || !reflect.DeepEqual(after.Domains, before.Domains) {
				t.Fatalf("seed %d: got %v and %v, want %v and %v", seed, after.Party.View, after.Domains, before.Party.View, before.Domains)
			}
		}
	}
	if shuffled < 12 {
		t.Errorf("only %d lists were shuffled", shuffled)
	}
}

func TestMatch(t *testing.T) {
	text, whole := dcop.Text, dcop.Int
	for _, c := range []struct {
		listed string
		domain []dcop.Value
		want   string
	}{
		{"b c a", []dcop.Value{text("a"), text("b"), text("c")}, "[1 2 0]"},
		{"2 1.50 3.0 0", []dcop.Value{dcop.Float(1.5), whole(3), text("2"), dcop.Float(0)}, "[2 0 1 3]"},
		{"no yes", []dcop.Value{dcop.Bool(true), dcop.Bool(false)}, "[1 0]"},
		{"1.0 1 true True", []dcop.Value{whole(1), dcop.Float(1), dcop.Bool(true), text("true")}, "[1 0 3 2]"},
		{"01 001", []dcop.Value{whole(1), dcop.Float(1)}, `has the value "1", which is not in it, and lacks "01"`},
		{"9007199254740993", []dcop.Value{whole(9007199254740992)}, `has the value "9007199254740992"`},
		{"a b", []dcop.Value{text("a"), text("B")}, `has the value "B", which is not in it, and lacks "b"`},
		{"a b", []dcop.Value{text("a")}, `lacks the value "b"`},
		{"a a", []dcop.Value{text("a")}, `lacks the value "a"`},
		{"a", []dcop.Value{text("z"), text("a")}, `has the value "z"`},
	} {
		if got := fmt.Sprint(match(strings.Fields(c.listed), c.domain, "it")); !strings.Contains(got, c.want) {
			t.Errorf("%s in %v: got %s, want %s", c.listed, c.domain, got, c.want)
		}
	}
}

func TestNeighboursCompareNumbersByValue(t *testing.T) {
	for want, domain := range map[string][]dcop.Value{
		"2 1 a": {dcop.Float(2), dcop.Text("1"), dcop.Text("a")},
		"1 1.0": {dcop.Int(1), dcop.Float(1)},
	} {
		if got := strings.Join(comparableNames(domain), " "); got != want {
			t.Errorf("got %s, want %s", got, want)
		}
	}
}

func TestPlainLabelsFollowTheProblemFile(t *testing.T) {
	dir := fixture(t)
	path := filepath.Join(dir, manifestName)
	writeFile(t, path, strings.Replace(readFile(t, path), "size: 3", "values: [2, 0, 1]", 1))
	a := mustLoad(t, filepath.Join(dir, settingsName))
	if want := []dcop.Value{dcop.Int(3), dcop.Text("New York"), dcop.Text("Oslo")}; !slices.Equal(a.Domains[0], want) {
		t.Errorf("got %v, want %v", a.Domains[0], want)
	}
	if names := a.Party.View.ValueNames; len(names) != 1 || len(names[1]) != 2 {
		t.Errorf("neighbours would compare %v, want the variable with a size alone", names)
	}
}

// uniform has variables of one size, dealt to three agents, and a table of zeros on each scope.
func uniform(variables, size int, scopes ...[]int) *dcop.Problem {
	p := &dcop.Problem{Agents: []string{"a", "b", "c"}}
	domain := make([]dcop.Value, size)
	for i := range domain {
		domain[i] = dcop.Int(int64(i))
	}
	for v := range variables {
		p.Variables = append(p.Variables, dcop.Variable{Name: fmt.Sprint("v", v), Agent: v % 3, Domain: domain})
	}
	for i, scope := range scopes {
		entries := 1
		for range scope {
			entries *= size
		}
		p.Constraints = append(p.Constraints, dcop.Constraint{Name: fmt.Sprint("c", i), Scope: scope, Costs: make([]dcop.Cost, entries)})
	}
	return p
}

func TestTheManifestDoesNotShowTheGraph(t *testing.T) {
	options := actors.Options{Protocol: actors.Protocol{Width: 1 << 16}}
	bare := mustSplit(t, uniform(4, 20), options)
	dense := mustSplit(t, uniform(4, 20, []int{0, 3}, []int{1, 3}, []int{2, 3}, []int{3, 2}, []int{3}), options)
	if dense.Manifest.Parties = bare.Manifest.Parties; !reflect.DeepEqual(dense.Manifest, bare.Manifest) || !slices.Equal(dense.Notes, bare.Notes) {
		t.Errorf("got\n%s%q, want\n%s%q", dense.Manifest.Encode(), dense.Notes, bare.Manifest.Encode(), bare.Notes)
	}
}

func TestNotesNameWhatCameFromTheData(t *testing.T) {
	p := uniform(3, 30, []int{0, 1, 2})
	p.Cap = new(dcop.Cost(77))
	options := actors.Options{Protocol: actors.Protocol{Width: 1 << 16}}
	written := mustSplit(t, p, options)
	options.Width = written.Manifest.Protocol.Width
	notes := strings.Join(written.Notes, "\n")
	for _, want := range []string{"level_span 1 ", "decimals 0", "forbids false", "cap 77", "values", fmt.Sprintf("width %d came from the data", options.Width)} {
		if !strings.Contains(notes, want) {
			t.Errorf("the notes lack %q:\n%s", want, notes)
		}
	}
	if chosen := mustSplit(t, p, options); len(chosen.Notes) != 1 || chosen.Manifest.Protocol.Width != options.Width {
		t.Errorf("a width that was chosen became %d, with %q", chosen.Manifest.Protocol.Width, chosen.Notes)
	}
}

func TestValuesThatOverfillTheManifestAreLeftOut(t *testing.T) {
	p := uniform(3, 2)
	p.Variables[1].Domain = nil
	for i := range 1100 {
		p.Variables[1].Domain = append(p.Variables[1].Domain, dcop.Text(fmt.Sprint(strings.Repeat("x", 1000), i)))
	}
	written := mustSplit(t, p, actors.Options{})
	if values := written.Manifest.Values; len(values) != 2 || values[1] != nil || !strings.Contains(written.Notes[1], "1 of its variables") {
		t.Errorf("%d variables list their values; notes %q", len(values), written.Notes)
	}
}
