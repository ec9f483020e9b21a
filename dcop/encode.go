package dcop

import (
	"bytes"
	"cmp"
	"fmt"
	"iter"
	"slices"
	"strconv"
	"strings"

	"github.com/pcsyncbb/pcsyncbb/dcop/internal/draft"
	"github.com/pcsyncbb/pcsyncbb/dcop/internal/source"
)

// Encode writes the problem in a format: "yaml" for pyDCOP, "xcsp" for FRODO or "wcsp" for
// toulbar2. Variables and values keep their positions, except that WCSP has auxiliary variables last,
// and the same assignments are optimal.
//
// Each note is a sentence for people on something that the format cannot hold, and how to get it back.
func (p *Problem) Encode(format string) (data []byte, notes []string, err error) {
	if err := p.Validate(); err != nil {
		return nil, nil, err
	}
	e := encoder{Problem: p}
	e.noteBound()
	switch format {
	case "yaml":
		e.yaml()
	case "xcsp":
		e.xcsp()
	case "wcsp":
		e.auxiliaryLast()
		err = e.wcsp()
	default:
		err = fmt.Errorf("the format %q is unknown; use yaml, xcsp or wcsp", format)
	}
	if err != nil {
		return nil, nil, err
	}
	if e.out.Len() > source.MaxBytes {
		e.note("the result is past the limit of %d MiB that pcsyncbb reads, so only other tools can use it", source.MaxBytes>>20)
	}
	return e.out.Bytes(), e.notes, nil
}

// encoder holds what the three writers share. It never changes its Problem.
type encoder struct {
	*Problem
	out   bytes.Buffer
	notes []string
}

func (e *encoder) printf(format string, args ...any) { e.out.Write(fmt.Appendf(nil, format, args...)) }

func (e *encoder) note(format string, args ...any) {
	e.notes = append(e.notes, fmt.Sprintf(format, args...))
}

// tables returns the constraints for a format with no constant and no cap. The constant becomes
// a table on the first variable, and an entry that reaches the cap alone becomes Forbidden.
func (e *encoder) tables() []Constraint {
	tables := slices.Clone(e.Constraints)
	if e.Constant != 0 {
		tables = append(tables, Constraint{Scope: []int{0}, Costs: slices.Repeat([]Cost{e.Constant}, len(e.Variables[0].Domain))})
	}
	if e.Cap == nil {
		return tables
	}
	if len(tables) == 0 { // A cap of 0 needs some entry to forbid.
		tables = []Constraint{{Scope: []int{0}, Costs: make([]Cost, len(e.Variables[0].Domain))}}
	}
	for i := range tables {
		tables[i].Costs = slices.Clone(tables[i].Costs)
		for at, c := range tables[i].Costs {
			if c >= *e.Cap {
				tables[i].Costs[at] = Forbidden
			}
		}
	}
	return tables
}

// needsCap reports whether the finite entries of tables may add up to the cap.
func (e *encoder) needsCap(tables []Constraint) bool {
	return e.Cap != nil && *e.Cap > 0 && highestTotal(tables) >= *e.Cap
}

func highestTotal(tables []Constraint) (total Cost) {
	for _, t := range tables {
		_, high := finiteRange(t.Costs)
		total += high
	}
	return total
}

// costGroup is a cost and the entries of a table that have it.
type costGroup struct {
	cost    Cost
	entries []int
}

// groupCosts returns a table's most common cost, and the others in rising order.
func groupCosts(costs []Cost) (common costGroup, others []costGroup) {
	entries := map[Cost][]int{}
	for at, c := range costs {
		entries[c] = append(entries[c], at)
	}
	most := 0
	for i, c := range slices.Compact(slices.Sorted(slices.Values(costs))) {
		others = append(others, costGroup{c, entries[c]})
		if len(entries[c]) > len(others[most].entries) {
			most = i
		}
	}
	common = others[most]
	return common, slices.Delete(others, most, most+1)
}

// combinations spells some entries of a table as "a b". words gives each variable's values.
func combinations(scope, entries []int, words [][]string) iter.Seq[string] {
	return func(yield func(string) bool) {
		combination := make([]string, len(scope))
		for _, at := range entries {
			for i, v := range slices.Backward(scope) {
				combination[i] = words[v][at%len(words[v])]
				at /= len(words[v])
			}
			if !yield(strings.Join(combination, " ")) {
				return
			}
		}
	}
}

// joinCombinations spells some entries of a table as "a b | b a".
func joinCombinations(scope, entries []int, words [][]string) string {
	return strings.Join(slices.Collect(combinations(scope, entries, words)), " | ")
}

// positions spells the numbers from 0 to n-1.
func positions(n int) []string {
	words := make([]string, n)
	for i := range words {
		words[i] = strconv.Itoa(i)
	}
	return words
}

// shareLists returns the distinct lists, and the position of each list among them.
func shareLists(lists []string) (distinct []string, of []int) {
	seen := map[string]int{}
	for _, list := range lists {
		if _, ok := seen[list]; !ok {
			seen[list], distinct = len(distinct), append(distinct, list)
		}
		of = append(of, seen[list])
	}
	return distinct, of
}

// naming holds the names that a file gives to things.
type naming struct{ agents, variables, tables []string }

// namesOf returns the problem's own names. A table's may be empty.
func (e *encoder) namesOf(tables []Constraint) naming {
	names := naming{agents: slices.Clone(e.Agents)}
	for _, v := range e.Variables {
		names.variables = append(names.variables, v.Name)
	}
	for _, t := range tables {
		names.tables = append(names.tables, t.Name)
	}
	return names
}

// rename changes names in place so that a format allows them, and adds them to those that are
// taken. mend returns an allowed name as it is, and else one like it.
func (e *encoder) rename(kind string, names []string, mend func(string) string, taken map[string]bool) {
	var unfit []int
	for i, name := range names {
		if name == "" || taken[name] || mend(name) != name {
			unfit = append(unfit, i)
		} else {
			taken[name] = true
		}
	}
	var changes []string
	for _, i := range unfit {
		name := mend(cmp.Or(names[i], kind+strconv.Itoa(i)))
		for taken[name] {
			name += "_" + kind + strconv.Itoa(i)
		}
		if names[i] != "" {
			changes = append(changes, draft.Quote(names[i])+" is now "+draft.Quote(name))
		}
		names[i], taken[name] = name, true
	}
	if len(changes) > 0 {
		e.note("some %s names clash or are not allowed in this format: %s", kind, firstFew(changes))
	}
}

// title is the problem's name, which no format lets be empty.
func (e *encoder) title() string { return cmp.Or(e.Name, "problem") }

// noteNumbered says which variables have positions in the place of their values, and why.
func (e *encoder) noteNumbered(reason string, variables []int) {
	if len(variables) == 0 {
		return
	}
	var names, values []string
	for _, v := range variables {
		names = append(names, draft.Quote(e.Variables[v].Name))
	}
	for i, value := range e.Variables[variables[0]].Domain {
		values = append(values, strconv.Itoa(i)+" is "+draft.Quote(value.String()))
	}
	e.note("%s, so the values of %s are now their positions in the domain; for %s, %s", reason, firstFew(names), names[0], firstFew(values))
}

func firstFew(items []string) string {
	const few = 5
	if len(items) <= few {
		return strings.Join(items, ", ")
	}
	return fmt.Sprintf("%s and %d more", strings.Join(items[:few], ", "), len(items)-few)
}

func (e *encoder) noteBound() {
	if e.Bound != nil {
		places, _ := e.Bound.FloatPrec()
		e.note("the bound on the total is left out: an optimum no better than %s means that the original is infeasible", e.Bound.FloatString(places))
	}
}
