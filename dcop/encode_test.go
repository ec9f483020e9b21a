package dcop

import (
	"bytes"
	"fmt"
	"math"
	"math/big"
	"math/rand/v2"
	"os"
	"os/exec"
	"path/filepath"
	"reflect"
	"regexp"
	"slices"
	"strings"
	"testing"
)

var (
	encodings = map[string]string{"yaml": ".yaml", "xcsp": ".xml", "wcsp": ".wcsp"}
	oddNames  = []string{
		"x y", "x_y", "1", "yes", "null", "<<", "a: b", `"<&>'`, "é", " x", "\x1b[2J\n", "#", "constraint0", "D0", "R0", "~", "-",
		strings.Repeat("long", 300),
	}
	oddValues = []Value{
		Int(-3), Int(0), Int(1), Int(7), Int(math.MinInt64), Int(math.MaxInt64), Bool(true), Bool(false),
		Float(1), Float(-0.5), Float(1e20), Float(2.5e-7), Text("1"), Text("True"), Text("no"), Text("010"), Text("1:30"), Text("red"),
		Text(""), Text("a b"), Text("a|b"), Text("'red'"), Text("'"), Text("1..3"), Text("\u202e\n"), Text("[é],"), Text("null"), Text(`\"`),
	}
)

// oddProblem is randomProblem with decimals, and with names and values that strain the formats.
func oddProblem(r *rand.Rand) *Problem {
	p := randomProblem(r)
	p.Decimals = r.IntN(2) * r.IntN(4)
	if r.IntN(3) == 0 {
		return p
	}
	p.Name = oddNames[r.IntN(len(oddNames))]
	for a, at := range r.Perm(len(oddNames))[:len(p.Agents)] {
		p.Agents[a] = oddNames[at]
	}
	for c, at := range r.Perm(len(oddNames))[:r.IntN(len(p.Constraints)+1)] {
		p.Constraints[c].Name = oddNames[at]
	}
	for v, at := range r.Perm(len(oddNames))[:len(p.Variables)] {
		p.Variables[v].Name = oddNames[at]
		pool := oddValues[:[]int{4, 12, len(oddValues)}[r.IntN(3)]]
		for i, at := range r.Perm(len(pool))[:len(p.Variables[v].Domain)] {
			p.Variables[v].Domain[i] = pool[at]
		}
	}
	return p
}

func encodeToFile(t *testing.T, p *Problem, format, dir string) (path, notes string) {
	t.Helper()
	data, list, err := p.Encode(format)
	if err != nil {
		t.Fatal(err)
	}
	path = filepath.Join(dir, "p"+encodings[format])
	if err := os.WriteFile(path, data, 0o600); err != nil {
		t.Fatal(err)
	}
	return path, strings.Join(list, "\n")
}

var (
	formulaNote = regexp.MustCompile(`(?m)original = \(?(?:(\d+) - )?total(?: - (\d+))?\)?(?: / (\d+))?$`)
	capNote     = regexp.MustCompile(`no maximal cost: an optimum of (\S+) or more`)
)

// originalTotal does with a converted file's total what the notes tell a user to do.
func originalTotal(total, notes string) string {
	if total == "infeasible" {
		return total
	}
	number := func(s string) *big.Rat { n, _ := new(big.Rat).SetString(s); return n }
	x := number(total)
	if m := capNote.FindStringSubmatch(notes); m != nil && x.Cmp(number(m[1])) >= 0 {
		return "infeasible"
	}
	if m := formulaNote.FindStringSubmatch(notes); m != nil {
		if m[1] != "" {
			x.Sub(number(m[1]), x)
		}
		if m[2] != "" {
			x.Sub(x, number(m[2]))
		}
		if m[3] != "" {
			x.Quo(x, number(m[3]))
		}
	}
	return x.RatString()
}

func totalOf(p *Problem, assignment []int) string {
	if total, feasible := p.Evaluate(assignment); feasible {
		return p.FormatCost(total)
	}
	return "infeasible"
}

// convert encodes and loads a problem. Every total and the optimum must come back by the notes,
// and so must every name, owner and value of which they say nothing.
func convert(t *testing.T, p *Problem, format, dir string) *Problem {
	t.Helper()
	path, notes := encodeToFile(t, p, format, dir)
	fail := func(fault string, args ...any) {
		t.Helper()
		t.Fatalf("%s\n%+v\n%s\n%s", fmt.Sprintf(fault, args...), p, notes, readFile(t, path))
	}
	q, err := Load(path)
	if err != nil {
		fail("%v", err)
	}
	for _, a := range allAssignments(p) {
		if got, want := originalTotal(totalOf(q, a), notes), originalTotal(totalOf(p, a), ""); got != want {
			fail("%v has the total %s, want %s", a, got, want)
		}
	}
	if got, want := originalTotal(optimum(t, q), notes), originalTotal(optimum(t, p), ""); got != want {
		fail("the optimum is %s, want %s", got, want)
	}
	silent := func(topic string) bool { return !strings.Contains(notes, topic) }
	if silent("no owners") && silent("owns nothing") && len(q.Agents) != len(p.Agents) {
		fail("the agents are %q", q.Agents)
	}
	for i, want := range p.Variables {
		got := q.Variables[i]
		renamed := silent("variable names") && got.Name != want.Name || silent("agent names") && q.Agents[got.Agent] != p.Agents[want.Agent]
		if silent("no names") && renamed || silent("their positions") && !slices.Equal(got.Domain, want.Domain) {
			fail("variable %d is %+v, with the agents %q", i, got, q.Agents)
		}
		for j := range i {
			if silent("no owners") && (q.Variables[j].Agent == got.Agent) != (p.Variables[j].Agent == want.Agent) {
				fail("variables %d and %d have the wrong owners", j, i)
			}
		}
	}
	return q
}

func TestEncodeKeepsEveryTotalInEveryDirection(t *testing.T) {
	dir := t.TempDir()
	for seed := range uint64(200) {
		p := oddProblem(rand.New(rand.NewPCG(seed, 7)))
		for first := range encodings {
			q := convert(t, p, first, dir)
			for second := range encodings {
				convert(t, q, second, dir)
			}
		}
		if !reflect.DeepEqual(p, oddProblem(rand.New(rand.NewPCG(seed, 7)))) {
			t.Fatalf("seed %d: Encode changed the problem", seed)
		}
	}
}

func TestToulbar2FindsTheSameOptimum(t *testing.T) {
	if _, err := exec.LookPath("toulbar2"); err != nil {
		t.Skip("toulbar2 is not installed")
	}
	var problems []*Problem
	for seed := range uint64(150) {
		problems = append(problems, oddProblem(rand.New(rand.NewPCG(seed, 8))))
	}
	for _, family := range []string{"random", "coloring", "scalefree", "meetings"} {
		problems = append(problems, mustGenerate(t, GenerateOptions{Family: family}))
	}
	dir, found := t.TempDir(), regexp.MustCompile(`(?m)^Optimum: (\d+) `)
	for i, p := range problems {
		path, notes := encodeToFile(t, p, "wcsp", dir)
		output, err := exec.CommandContext(t.Context(), "toulbar2", path).CombinedOutput()
		got := "unknown"
		if m := found.FindSubmatch(output); m != nil {
			got = originalTotal(string(m[1]), notes)
		} else if bytes.Contains(output, []byte("No solution")) {
			got = "infeasible"
		}
		if want := originalTotal(optimum(t, p), ""); err != nil || got != want {
			t.Fatalf("problem %d: toulbar2 gives %s (%v), want %s\n%s\n%s\n%s", i, got, err, want, notes, readFile(t, path), output)
		}
	}
}

// FRODO's schema wants distinct identifiers over agents, variables and constraints, and no empty relation.
func TestEncodeKeepsToFRODOsRules(t *testing.T) {
	named, allowed := regexp.MustCompile(`<(?:agent|variable|constraint) name="([^"]*)"`), regexp.MustCompile(`^[A-Za-z_]\w*$`)
	for seed := range uint64(200) {
		data, _, err := oddProblem(rand.New(rand.NewPCG(seed, 9))).Encode("xcsp")
		if err != nil || bytes.Contains(data, []byte("></relation>")) {
			t.Fatalf("%v\n%s", err, data)
		}
		seen := map[string]bool{}
		for _, m := range named.FindAllStringSubmatch(string(data), -1) {
			if seen[m[1]] || !allowed.MatchString(m[1]) {
				t.Fatalf("the name %q is taken or not allowed\n%s", m[1], data)
			}
			seen[m[1]] = true
		}
	}
}

func TestEncodeLargeCosts(t *testing.T) {
	p := &Problem{
		Agents:      []string{"a"},
		Variables:   []Variable{{Name: "x", Domain: []Value{Int(0), Int(1)}}},
		Constraints: []Constraint{{Scope: []int{0}, Costs: []Cost{-1 << 60, 1<<60 + 1}}},
	}
	for format := range encodings {
		convert(t, p, format, t.TempDir())
	}
	if _, notes := encodeToFile(t, p, "wcsp", t.TempDir()); !strings.Contains(notes, "largest cost that toulbar2 holds") {
		t.Errorf("notes: %s", notes)
	}
	p.Constraints[0].Costs = []Cost{1 - maxMagnitude, maxMagnitude - 1}
	if _, _, err := p.Encode("wcsp"); err == nil || !strings.Contains(err.Error(), "too large for WCSP") {
		t.Errorf("got %v, want a refusal", err)
	}
	if _, _, err := p.Encode("json"); err == nil {
		t.Error("an unknown format was accepted")
	}
}
