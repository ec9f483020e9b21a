package dcop

import (
	"math"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/pcsyncbb/pcsyncbb/dcop/internal/draft"
	"github.com/pcsyncbb/pcsyncbb/dcop/internal/xcsp"
)

// xcsp writes FRODO's dialect of XCSP 2.1, with one soft relation for each constraint.
func (e *encoder) xcsp() {
	tables := e.tables()
	names, taken := e.namesOf(tables), map[string]bool{} // FRODO's schema has one space for all three kinds.
	e.rename("variable", names.variables, identifier, taken)
	e.rename("agent", names.agents, agentIdentifier, taken)
	e.rename("constraint", names.tables, identifier, taken)
	arity := 1
	for _, t := range tables {
		arity = max(arity, len(t.Scope))
	}
	e.printf(`<?xml version="1.0" encoding="UTF-8"?>`+"\n<instance>\n"+
		`  <presentation name="%s" maxConstraintArity="%d" maximize="%t" format="XCSP 2.1_FRODO"/>`+"\n",
		identifier(e.title()), arity, e.Objective == Maximize)

	e.printf(`  <agents nbAgents="%d">`+"\n", len(e.Agents))
	for _, name := range names.agents {
		e.printf(`    <agent name="%s"/>`+"\n", name)
	}
	e.printf("  </agents>\n")

	words := e.xcspValues()
	e.xcspVariables(names, words)

	e.printf(`  <relations nbRelations="%d">`+"\n", len(tables))
	for i, t := range tables {
		e.xcspRelation(i, t, words)
	}
	e.printf("  </relations>\n")
	e.xcspConstraints(names, tables)
	e.printf("</instance>\n")
	if e.Decimals > 0 {
		e.note("the costs have decimals, which FRODO reads only with the utility class AddableReal")
	}
}

// xcspValues spells each variable's values.
func (e *encoder) xcspValues() (words [][]string) {
	var numbered []int
	decimal := false
	for v, variable := range e.Variables {
		spellings := xcspNumbers(variable.Domain)
		if spellings == nil {
			spellings, numbered = positions(len(variable.Domain)), append(numbered, v)
		}
		decimal = decimal || slices.ContainsFunc(spellings, func(word string) bool { return strings.Contains(word, ".") })
		words = append(words, spellings)
	}
	e.noteNumbered("XCSP's values are distinct decimals or 32-bit integers", numbered)
	if decimal {
		e.note("some values have decimals, which FRODO reads only with the domain class AddableReal")
	}
	return words
}

// xcspNumbers spells a domain with no exponent, or returns nil if XCSP cannot hold it.
func xcspNumbers(domain []Value) (words []string) {
	seen := map[float64]bool{} // 1 and 1.0 are one value there.
	for _, value := range domain {
		number, word := value.v.Float, strconv.FormatFloat(value.v.Float, 'f', -1, 64)
		switch {
		case value.v.Kind == draft.KindInt && math.MinInt32 <= value.v.Int && value.v.Int <= math.MaxInt32:
			number, word = float64(value.v.Int), value.String()
		case value.v.Kind != draft.KindFloat:
			return nil
		case !strings.Contains(word, "."):
			word += ".0"
		}
		if seen[number] {
			return nil
		}
		seen[number], words = true, append(words, word)
	}
	return words
}

func (e *encoder) xcspVariables(names naming, words [][]string) {
	lists := make([]string, len(words))
	for v := range words {
		lists[v] = strings.Join(words[v], " ")
	}
	domains, domainOf := shareLists(lists)
	e.printf(`  <domains nbDomains="%d">`+"\n", len(domains))
	for i, list := range domains {
		e.printf(`    <domain name="D%d" nbValues="%d">%s</domain>`+"\n", i, strings.Count(list, " ")+1, list)
	}
	e.printf("  </domains>\n"+`  <variables nbVariables="%d">`+"\n", len(e.Variables))
	for v, variable := range e.Variables {
		e.printf(`    <variable name="%s" domain="D%d" agent="%s"/>`+"\n", names.variables[v], domainOf[v], names.agents[variable.Agent])
	}
	e.printf("  </variables>\n")
}

func (e *encoder) xcspRelation(number int, t Constraint, words [][]string) {
	common, others := groupCosts(t.Costs)
	if len(others) == 0 { // The schema wants at least one tuple.
		others = []costGroup{{common.cost, []int{0}}}
	}
	tuples, count := make([]string, len(others)), 0
	for i, g := range others {
		count += len(g.entries)
		tuples[i] = e.xcspCost(g.cost) + ": " + joinCombinations(t.Scope, g.entries, words)
	}
	e.printf(`    <relation name="R%d" arity="%d" nbTuples="%d" semantics="soft" defaultCost="%s">%s</relation>`+"\n",
		number, len(t.Scope), count, e.xcspCost(common.cost), strings.Join(tuples, " | "))
}

func (e *encoder) xcspConstraints(names naming, tables []Constraint) {
	e.printf(`  <constraints nbConstraints="%d"`, len(tables))
	if e.needsCap(tables) {
		e.printf(` maximalCost="%s"`, e.FormatCost(*e.Cap))
		e.note("maximalCost is XCSP 2.1's, and not in FRODO's schema; without it, an optimum of %s or more means that the original is infeasible", e.FormatCost(*e.Cap))
	}
	e.printf(">\n")
	for i, t := range tables {
		scope := make([]string, len(t.Scope))
		for at, v := range t.Scope {
			scope[at] = names.variables[v]
		}
		e.printf(`    <constraint name="%s" arity="%d" scope="%s" reference="R%d"`, names.tables[i], len(scope), strings.Join(scope, " "), i)
		if t.Holder != nil {
			e.printf(` agent="%s"`, names.agents[*t.Holder])
		}
		e.printf("/>\n")
	}
	e.printf("  </constraints>\n")
}

func (e *encoder) xcspCost(c Cost) string {
	return strings.Replace(e.yamlCost(c), ".inf", "infinity", 1)
}

var notInIdentifier = regexp.MustCompile(`[^A-Za-z0-9_]`)

// identifier keeps a name to FRODO's letters, digits and underscores, with no digit first.
func identifier(name string) string {
	name = notInIdentifier.ReplaceAllString(name, "_")
	if strings.ContainsAny(name[:1], "0123456789") {
		return "_" + name
	}
	return name
}

// agentIdentifier also avoids the name that would give an agent's private constraints to all.
func agentIdentifier(name string) string {
	if name == xcsp.Public {
		return name + "_"
	}
	return identifier(name)
}
