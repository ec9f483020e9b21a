package dcop

import (
	"fmt"
	"math/rand/v2"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"testing"
)

// globalCase is a global function in both formats, with its plain twin.
type globalCase struct {
	wcsp, cfn string
	cost      func(values []int) int // never is forbidden
}

const never = 1 << 40

func randomGlobal(r *rand.Rand, keyword string, arity, size int) globalCase {
	unit, metric := r.IntN(6), []string{"hard", "lin", "quad"}[r.IntN(3)]
	penalty := func(gap int) int {
		gap = max(gap, 0)
		return unit * map[string]int{"hard": min(gap, 1), "lin": gap, "quad": gap * gap}[metric]
	}
	switch keyword {
	case "salldiff":
		metric = []string{"var", "var", "dec", "decbi"}[r.IntN(4)]
		text := fmt.Sprint(metric, " ", unit)
		return globalCase{text, text, func(values []int) (cost int) {
			for value := range size {
				if k := count(values, value); metric == "var" {
					cost += unit * max(k-1, 0)
				} else {
					cost += unit * k * (k - 1) / 2
				}
			}
			return cost
		}}
	case "wamong":
		a, low := r.IntN(size-1), r.IntN(arity)
		high := low + r.IntN(2)
		return globalCase{fmt.Sprintln(metric, unit, 2, a, a+1, low, high), fmt.Sprintln(metric, unit, []int{a, a + 1}, low, high), func(values []int) int {
			k := count(values, a) + count(values, a+1)
			return penalty(max(low-k, k-high))
		}}
	case "wsum":
		comparator, to := []string{"==", "!=", "<", "<=", ">", ">="}[r.IntN(6)], r.IntN(arity*(size-1)+1)
		text := fmt.Sprintln(metric, unit, comparator, to)
		return globalCase{text, text, func(values []int) int {
			d := -to
			for _, value := range values {
				d += value
			}
			return penalty(map[string]int{"==": max(d, -d), "!=": count([]int{d}, 0), "<": d + 1, "<=": d, ">": 1 - d, ">=": -d}[comparator])
		}}
	case "knapsack":
		weights := make([]int, arity)
		for i := range weights {
			weights[i] = r.IntN(30) - 10
		}
		return knapsackCase(r.IntN(7*arity)-9, weights)
	}
	return randomRegular(r, size)
}

func count(values []int, value int) (n int) {
	for _, v := range values {
		if v == value {
			n++
		}
	}
	return n
}

func knapsackCase(need int, weights []int) globalCase {
	return globalCase{fmt.Sprintln(need, spaced(weights)), fmt.Sprintln(need, weights), func(values []int) int {
		sum := 0
		for i, w := range weights {
			sum += w * values[i]
		}
		if sum < need {
			return never
		}
		return 0
	}}
}

// randomRegular may have no way on from a state, or two.
func randomRegular(r *rand.Rand, size int) globalCase {
	const states = 3
	starts, ends := [][]int{{0, r.IntN(4)}, {1, r.IntN(4)}}[:1+r.IntN(2)], [][]int{{2, r.IntN(4)}, {1, r.IntN(4)}}
	var steps [][]int
	for from := range states {
		for value := range size {
			for _, to := range r.Perm(states)[:(r.IntN(6)+3)/4] {
				steps = append(steps, []int{from, value, to, r.IntN(4)})
			}
		}
	}
	counted := func(list [][]int) string { return fmt.Sprintln(len(list), spaced(slices.Concat(list...))) }
	return globalCase{"3 " + counted(starts) + counted(ends) + counted(steps), fmt.Sprintln(states, starts, ends, steps), func(values []int) int {
		paid, best := [states]int{never, never, never}, never
		for _, s := range starts {
			paid[s[0]] = s[1]
		}
		for _, value := range values {
			next := [states]int{never, never, never}
			for _, s := range steps {
				if s[1] == value {
					next[s[2]] = min(next[s[2]], paid[s[0]]+s[3])
				}
			}
			paid = next
		}
		for _, e := range ends {
			best = min(best, paid[e[0]]+e[1])
		}
		return best
	}}
}

var globalKeywords = []string{"salldiff", "wamong", "wsum", "wregular", "knapsack"}

// files puts the function on a scope of all the variables, beside some unary costs.
func (g globalCase) files(keyword string, scope []int, size, bound int, unary [][]int) (wcsp, cfn string) {
	sizes := strings.Repeat(fmt.Sprint(size, " "), len(scope))
	wcsp = fmt.Sprintf("p %d %d %d %d\n%s\n%[1]d %[6]s -1 %s %s\n", len(scope), size, 1+len(unary), bound, sizes, spaced(scope), keyword, g.wcsp)
	cfn = fmt.Sprintf("{{p <%d} [%s] {{%v %s [%s]}\n", bound, sizes, scope, keyword, g.cfn)
	for v, costs := range unary {
		wcsp, cfn = wcsp+fmt.Sprintln(1, v, 0, size), cfn+fmt.Sprintf("{[%d] %v}\n", v, costs)
		for value, cost := range costs {
			wcsp += fmt.Sprintln(value, cost)
		}
	}
	return wcsp, cfn + "}}\n"
}

// checkAgainstTwin fixes the file's own variables at random, and finds the best values of the others.
func checkAgainstTwin(t *testing.T, r *rand.Rand, text string, g globalCase, scope []int) (auxiliary bool) {
	t.Helper()
	p := mustLoad(t, text)
	if len(p.Agents) != len(scope) {
		t.Fatalf("%d parties for %d variables", len(p.Agents), len(scope))
	}
	for range 12 {
		fixed, values, assignment := *p, make([]int, len(scope)), make([]int, len(p.Variables))
		fixed.Variables, fixed.Constraints = slices.Clone(p.Variables), slices.Clip(p.Constraints)
		for v, variable := range p.Variables {
			if IsAuxiliary(variable.Name) {
				fixed.Variables[v].Name = "searched_" + variable.Name
			} else {
				value, costs := r.IntN(len(variable.Domain)), slices.Repeat([]Cost{Forbidden}, len(variable.Domain))
				costs[value], values[slices.Index(scope, variable.Agent)], assignment[v] = 0, value, value
				fixed.Constraints = append(fixed.Constraints, Constraint{Scope: []int{v}, Costs: costs})
			}
		}
		want := "infeasible"
		if cost := g.cost(values); cost < never {
			want = strconv.Itoa(cost)
		}
		if got := optimum(t, &fixed); got != want {
			t.Fatalf("%v costs %s, want %s, in\n%s", values, got, want, text)
		}
		if total, feasible := p.Evaluate(assignment); feasible != (want != "infeasible") || feasible && p.FormatCost(total) != want {
			t.Fatalf("with any auxiliary values, %v evaluates to %d (%t), want %s, in\n%s", values, total, feasible, want, text)
		}
		// A deployment reveals the right total of an answer that is not optimal too, if the worst auxiliary values are the best.
		if fixed.Objective, fixed.Cap = Maximize, nil; !strings.Contains(fmt.Sprint(p.Warnings), "several paths") && optimum(t, &fixed) != want {
			t.Fatalf("%v may cost %s, want only %s, in\n%s", values, optimum(t, &fixed), want, text)
		}
	}
	return len(p.Variables) > len(scope)
}

func TestGlobalFunctionsCostWhatTheirTwinsDo(t *testing.T) {
	r := rand.New(rand.NewPCG(3, 4))
	for _, keyword := range globalKeywords {
		decomposed := 0
		for range 40 {
			arity, size := 1+r.IntN(10), 3+r.IntN(3)
			if keyword == "knapsack" {
				arity, size = 2*arity, 2
			}
			g, scope := randomGlobal(r, keyword, arity, size), r.Perm(arity)
			wcsp, cfn := g.files(keyword, scope, size, 1e6, nil)
			checkAgainstTwin(t, r, wcsp, g, scope)
			if checkAgainstTwin(t, r, cfn, g, scope) {
				decomposed++
			}
		}
		if decomposed < 5 || decomposed > 35 {
			t.Errorf("%d of 40 %s functions have auxiliary variables, which leaves one way almost untested", decomposed, keyword)
		}
	}
}

// The automaton charges the values read as a binary number, or on another path a flat price.
// One path for each assignment would take too many states.
func TestAnAutomatonWithSeveralPathsCostsItsCheapest(t *testing.T) {
	const arity = 30
	steps := fmt.Sprintf("%[1]d 0 %[1]d 0 %[1]d 1 %[1]d 0", arity)
	for at := range arity {
		steps += fmt.Sprintf(" %d 0 %d 0 %[1]d 1 %[2]d %d", at, (at+1)%arity, 1<<at)
	}
	scope := make([]int, arity)
	for v := range scope {
		scope[v] = v
	}
	const flat = 1 << 29
	p := mustLoad(t, fmt.Sprintf("p %d 2 1 %d\n%s\n%[1]d %[4]s -1 wregular %[5]d 2 0 0 %[1]d 0 2 0 0 %[1]d %[6]d %[7]d %[8]s",
		arity, int64(1)<<40, strings.Repeat("2 ", arity), spaced(scope), arity+1, flat, 2*arity+2, steps))
	if !strings.Contains(fmt.Sprint(p.Warnings), "several paths") {
		t.Fatalf("got the warnings %q", p.Warnings)
	}
	r := rand.New(rand.NewPCG(11, 12))
	for range 40 {
		assignment, place, number := make([]int, len(p.Variables)), 0, 0
		for v, variable := range p.Variables {
			if assignment[v] = r.IntN(len(variable.Domain)); !IsAuxiliary(variable.Name) {
				number, place = number|assignment[v]<<place, place+1
			}
		}
		if total, feasible := p.Evaluate(assignment); !feasible || total != Cost(min(number, flat)) {
			t.Fatalf("%b costs %d (%t), want %d", number, total, feasible, min(number, flat))
		}
	}
}

func TestKnapsackWithLargeWeights(t *testing.T) {
	r := rand.New(rand.NewPCG(5, 6))
	weights, scope, sum := make([]int, 40), r.Perm(40), 0
	for i := range weights {
		weights[i] = 4 * (r.IntN(1e6) - 3e5)
		sum += weights[i]
	}
	for _, need := range []int{sum / 2, sum/2 + 1} {
		g := knapsackCase(need, weights)
		text, _ := g.files("knapsack", scope, 2, 9, nil)
		checkAgainstTwin(t, r, text, g, scope)
	}
}

func TestAuxiliaryVariablesLastThroughConversion(t *testing.T) {
	p := mustLoad(t, "p 9 3 1 99 3 3 3 3 3 3 3 3 3 9 0 1 2 3 4 5 6 7 8 -1 wsum quad 2 > 19")
	if !IsAuxiliary(p.Variables[1].Name) || len(p.Warnings) != 1 {
		t.Fatalf("got %v, with warnings %q", p.Variables, p.Warnings)
	}
	for format, wantAt := range map[string]int{"yaml": 1, "xcsp": 1, "wcsp": -1} {
		data, notes, err := p.Encode(format)
		if err != nil {
			t.Fatal(err)
		}
		back := mustLoad(t, string(data))
		at := slices.IndexFunc(back.Variables, func(v Variable) bool { return IsAuxiliary(v.Name) })
		if optimum(t, back) != "8" || at != wantAt || at > 0 && len(back.Agents) != 9 || at < 0 && !strings.Contains(notes[0], "from 9 on") {
			t.Errorf("%s: got %s for %v, with notes %q", format, optimum(t, back), back.Variables, notes)
		}
	}
}

func TestGlobalFunctionsAreReadAsToulbar2ReadsThem(t *testing.T) {
	r := rand.New(rand.NewPCG(7, 8))
	for i := range 60 {
		keyword, arity, size := globalKeywords[i%len(globalKeywords)], 4+r.IntN(5), 3
		if keyword == "knapsack" {
			arity, size = 2*arity, 2
		}
		unary := make([][]int, arity)
		for v := range unary {
			unary[v] = r.Perm(9)[:size]
		}
		g := randomGlobal(r, keyword, arity, size)
		wcsp, cfn := g.files(keyword, r.Perm(arity), size, 5*arity, unary)
		checkAgainstToulbar2(t, "p.wcsp", wcsp)
		if keyword != "knapsack" { // toulbar2 1.1 takes no negative weight in CFN.
			checkAgainstToulbar2(t, "p.cfn", cfn)
		}
	}
}

func TestCFNIsReadAsToulbar2ReadsIt(t *testing.T) {
	r := rand.New(rand.NewPCG(9, 10))
	costs := func(n int) (text string) {
		for range n {
			text += fmt.Sprintf("%.1f ", float64(r.IntN(140)-50)/10)
		}
		return text
	}
	for range 40 {
		bound := []string{fmt.Sprintf("<%d.5", r.IntN(12)-4), fmt.Sprintf(">%d.5", 10+r.IntN(20))}[r.IntN(2)]
		checkAgainstToulbar2(t, "p.cfn", fmt.Sprintf("{{p %s} [a [u w] b 2 c 3] {{[b c] f} f {[a c] [%s]} {[c] [%s]} {[a b c] %s [w 1 2 %s u 0 0 %s]} {[] [%s]}}}\n",
			bound, costs(6), costs(3), costs(1), costs(1), costs(1), costs(1)))
	}
}

var toulbar2Answer = regexp.MustCompile(`(?m)^(?:Optimum: ([-\d.]+)|No solution)`)

func checkAgainstToulbar2(t *testing.T, name, text string) {
	t.Helper()
	if _, err := exec.LookPath("toulbar2"); err != nil {
		t.Skip("toulbar2 is not installed")
	}
	path := filepath.Join(t.TempDir(), name)
	if err := os.WriteFile(path, []byte(text), 0o600); err != nil {
		t.Fatal(err)
	}
	output, err := exec.CommandContext(t.Context(), "toulbar2", path).CombinedOutput()
	m := toulbar2Answer.FindSubmatch(output)
	if m == nil {
		t.Fatalf("toulbar2: %v\n%s\n%s", err, output, text)
	}
	want := strings.TrimSuffix(string(m[1]), ".0")
	switch want {
	case "":
		want = "infeasible"
	case "-0":
		want = "0"
	}
	if got := optimum(t, mustLoad(t, text)); got != want {
		t.Errorf("got %s, but toulbar2 gives %s for\n%s", got, want, text)
	}
}
