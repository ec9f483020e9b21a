package deploy

import (
	"errors"
	"fmt"
	"math/rand/v2"
	"os"
	"path/filepath"
	"reflect"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/pcsyncbb/pcsyncbb/actors"
	"github.com/pcsyncbb/pcsyncbb/dcop"
)

// fixture copies the files of version 1 with the permissions that keys need.
func fixture(t testing.TB) (dir string) {
	dir = t.TempDir()
	if err := errors.Join(os.CopyFS(dir, os.DirFS("testdata/v1")),
		os.Chmod(filepath.Join(dir, keyName), 0o600), os.Chmod(filepath.Join(dir, gossipName), 0o600)); err != nil {
		t.Fatal(err)
	}
	return dir
}

func readFile(t testing.TB, path string) string {
	data, err := os.ReadFile(path)
	if err != nil {
		t.Fatal(err)
	}
	return string(data)
}

func writeFile(t testing.TB, path, text string) {
	if err := os.WriteFile(path, []byte(text), 0o600); err != nil {
		t.Fatal(err)
	}
}

func TestVersion1Opens(t *testing.T) {
	dir := fixture(t)
	a, err := Load(filepath.Join(dir, settingsName))
	if err != nil {
		t.Fatal(err)
	}
	tables := []dcop.Table{{Scope: []int{0, 1}, Costs: []dcop.Cost{40, 50, 20, 30, 5, dcop.Forbidden}}}
	domains := map[int][]dcop.Value{0: {dcop.Text("New York"), dcop.Text("Oslo"), dcop.Int(3)}}
	if !reflect.DeepEqual(a.Party.View.Tables, tables) || !reflect.DeepEqual(a.Domains, domains) {
		t.Errorf("tables %v, domains %v", a.Party.View.Tables, a.Domains)
	}
	if m := a.Mesh; m.Bind != "0.0.0.0" || m.Advertise != "localhost" || m.GossipPort != 7946 || m.ActorPort != 7947 ||
		a.Wait != 90*time.Second || a.Party.Latency != 20*time.Millisecond || a.Party.StateDir != filepath.Join(dir, "state") {
		t.Error("the settings are not the file's")
	}
}

func TestFilesThatDoNotFit(t *testing.T) {
	for _, c := range [][4]string{
		{settingsName, `name: "a"`, "name: z", "agent.yaml:3: "},
		{settingsName, `name: "a"`, "name: b", `agent.yaml:5: this is not the key that the manifest has for "b"`},
		{settingsName, "problem: problem.yaml", "", "problem is missing"},
		{settingsName, "7947", "7946", "gossip uses this port"},
		{settingsName, "0.0.0.0", "0.0.0.0:80", "bind must be a host with no port"},
		{settingsName, `variable: "p"`, "variable: q", "not one of the party's own variables"},
		{settingsName, `- "Oslo"`, "", "give as many labels"},
		{manifestName, `name: "q"`, "name: r", `problem.yaml: variable "q" is not in the manifest`},
		{manifestName, "size: 2", "size: 4", "2 values here and 4 in the manifest"},
		{manifestName, "variables:", "variables:\n  - {name: r, owner: a, size: 2}", `gives variable "r" to this party`},
		{manifestName, "threshold: 1", "threshold: 2", "manifest.yaml: threshold"},
		{problemName, "4:", "4.05:", "more than the manifest's 1 decimals"},
		{problemName, "constraints:", "constraints:\n  theirs: {type: intention, function: q}", `"theirs" is on none of this party's variables`},
	} {
		dir := fixture(t)
		path := filepath.Join(dir, c[0])
		writeFile(t, path, strings.Replace(readFile(t, path), c[1], c[2], 1))
		if _, err := Load(filepath.Join(dir, settingsName)); err == nil || !strings.Contains(err.Error(), c[3]) {
			t.Errorf("%s to %s: got %v, want %s", c[1], c[2], err, c[3])
		}
	}
}

// awkwardProblem has all that a split must carry, and names that no file system likes.
func awkwardProblem(random *rand.Rand) *dcop.Problem {
	p := &dcop.Problem{Agents: []string{"../up", "A", "a", "manifest.yaml", "nul"}, Decimals: random.IntN(4), Constant: dcop.Cost(random.IntN(3))}
	lowest := -random.IntN(50)
	switch random.IntN(3) {
	case 0:
		p.Objective = dcop.Maximize
	case 1:
		p.Cap, lowest = new(dcop.Cost(random.IntN(200))), 0
	}
	values := []dcop.Value{
		dcop.Int(1), dcop.Text("1"), dcop.Float(1), dcop.Bool(true), dcop.Text("true"), dcop.Text("a b"), dcop.Text(""),
		dcop.Text(`"x"`), dcop.Text("null"), dcop.Text("x|y\n"), dcop.Text("é"), dcop.Float(1e20), dcop.Int(-7),
	}
	for v := range 1 + random.IntN(6) {
		variable := dcop.Variable{Name: fmt.Sprintf("v: #%d", v), Agent: random.IntN(len(p.Agents))}
		for _, i := range random.Perm(len(values))[:1+random.IntN(3)] {
			variable.Domain = append(variable.Domain, values[i])
		}
		p.Variables = append(p.Variables, variable)
	}
	for i := range random.IntN(7) {
		c := dcop.Constraint{Name: fmt.Sprint("secret", i), Scope: random.Perm(len(p.Variables))[:1+random.IntN(min(3, len(p.Variables)))]}
		size := 1
		for _, v := range c.Scope {
			size *= len(p.Variables[v].Domain)
		}
		for range size {
			cost := dcop.Cost(10 * (lowest + random.IntN(60)))
			if random.IntN(20) == 0 {
				cost = dcop.Forbidden
			}
			c.Costs = append(c.Costs, cost)
		}
		p.Constraints = append(p.Constraints, c)
	}
	return p
}

func TestSplitGivesEachPartyItsViewAndNoMore(t *testing.T) {
	for seed := range uint64(12) {
		p := awkwardProblem(rand.New(rand.NewPCG(seed, 0)))
		options := actors.Options{Order: []actors.Order{actors.FileOrder, actors.DegreeOrder}[seed%2]}
		dir := filepath.Join(t.TempDir(), "new")
		written, err := Split(p, options, dir)
		want, order, wantErr := actors.Split(p, options)
		if err != nil || wantErr != nil {
			t.Fatalf("seed %d: %v, %v", seed, err, wantErr)
		}
		for party, path := range written.Agents {
			a, err := Load(path)
			if err != nil || filepath.Dir(filepath.Dir(path)) != dir {
				t.Fatalf("seed %d: %s: %v", seed, path, err)
			}
			got, view := a.Party.View, want[party].View
			view.Public.Infinity, view.Public.TablesPerLevel, view.Public.LevelSpan = 0, 0, got.Public.LevelSpan
			if !reflect.DeepEqual(got, view) {
				t.Fatalf("seed %d: got %+v, want %+v", seed, got, view)
			}
			for level, v := range order {
				if own := p.Variables[v].Agent == party; own && !slices.Equal(a.Domains[level], p.Variables[v].Domain) {
					t.Errorf("seed %d: values %v, want %v", seed, a.Domains[level], p.Variables[v].Domain)
				}
			}
			text, _ := os.ReadFile(filepath.Join(filepath.Dir(path), problemName)) // a helper has none
			for _, c := range p.Constraints {
				isIn := slices.ContainsFunc(c.Scope, func(v int) bool { return p.Variables[v].Agent == party })
				if strings.Contains(string(text), c.Name) != isIn {
					t.Errorf("seed %d: party %d is in %s: %t, but its file says otherwise", seed, party, c.Name, isIn)
				}
			}
		}
	}
}

func FuzzLoad(f *testing.F) {
	dir := fixture(f)
	settings, problem := filepath.Join(dir, settingsName), filepath.Join(dir, problemName)
	f.Add(readFile(f, settings), readFile(f, problem))
	f.Fuzz(func(t *testing.T, settingsText, problemText string) {
		if strings.ContainsAny(settingsText, `/\!`) {
			t.Skip("it could name a file outside the folder")
		}
		writeFile(t, settings, settingsText)
		writeFile(t, problem, problemText)
		a, err := Load(settings)
		if err != nil {
			return
		}
		for level, l := range a.Manifest.Public.Levels {
			if l.Owner == a.Party.View.Party && len(a.Domains[level]) != l.Size {
				t.Fatalf("%s has the values %v", l.Name, a.Domains[level])
			}
		}
	})
}
