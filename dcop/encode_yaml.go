package dcop

import (
	"regexp"
	"slices"
	"strconv"
	"strings"
	"unicode"

	"github.com/pcsyncbb/pcsyncbb/dcop/internal/draft"
)

// yaml writes pyDCOP's format, with extensional constraints.
func (e *encoder) yaml() {
	tables := e.tables()
	if e.needsCap(tables) {
		e.note("pyDCOP's YAML has no maximal cost: an optimum of %s or more means that the original is infeasible", e.FormatCost(*e.Cap))
	}
	names := e.namesOf(tables)
	e.rename("variable", names.variables, yamlKey, map[string]bool{})
	e.rename("agent", names.agents, yamlKey, map[string]bool{})
	e.rename("constraint", names.tables, yamlKey, map[string]bool{})
	objective := "min"
	if e.Objective == Maximize {
		objective = "max"
	}
	e.printf("name: %s\nobjective: %s\n\ndomains:\n", yamlText(e.title()), objective)

	lists, words := e.yamlDomains()
	domains, domainOf := shareLists(lists)
	for i, list := range domains {
		e.printf("  d%d:\n    values: [%s]\n", i, list)
	}
	e.printf("\nvariables:\n")
	for v, name := range names.variables {
		e.printf("  %s: {domain: d%d}\n", yamlText(name), domainOf[v])
	}
	if len(tables) > 0 {
		e.printf("\nconstraints:\n")
	}
	for i, t := range tables {
		e.printf("  %s:\n    type: extensional\n    variables: %s\n", yamlText(names.tables[i]), yamlList(names.variables, t.Scope))
		if t.Holder != nil {
			e.printf("    known_to: %s\n", yamlText(names.agents[*t.Holder]))
		}
		e.yamlCosts(t, words)
	}
	e.yamlAgents(names)
}

func (e *encoder) yamlCosts(t Constraint, words [][]string) {
	common, others := groupCosts(t.Costs)
	e.printf("    default: %s\n    values:", e.yamlCost(common.cost))
	if len(others) == 0 {
		e.printf(" {}")
	}
	for _, g := range others {
		e.printf("\n      %s: %s", e.yamlCost(g.cost), strconv.Quote(joinCombinations(t.Scope, g.entries, words)))
	}
	e.printf("\n")
}

func (e *encoder) yamlCost(c Cost) string {
	switch {
	case c != Forbidden:
		return e.FormatCost(c)
	case e.Objective == Maximize:
		return "-.inf"
	default:
		return ".inf"
	}
}

// yamlAgents writes the agents, and says what each must host unless each has the variable at its own position.
func (e *encoder) yamlAgents(names naming) {
	e.printf("\nagents: %s\n", yamlList(names.agents, upTo(len(e.Agents))))
	owned := make([][]int, len(e.Agents))
	inOrder := len(e.Agents) == len(e.Variables)
	for v, variable := range e.Variables {
		owned[variable.Agent] = append(owned[variable.Agent], v)
		inOrder = inOrder && variable.Agent == v
	}
	if inOrder {
		return
	}
	e.printf("\ndistribution_hints:\n  must_host:\n")
	holds := map[int]bool{}
	for _, c := range e.Constraints {
		if c.Holder != nil {
			holds[*c.Holder] = true
		}
	}
	var idle []string
	for a, variables := range owned {
		if len(variables) > 0 {
			e.printf("    %s: %s\n", yamlText(names.agents[a]), yamlList(names.variables, variables))
		} else if !holds[a] {
			idle = append(idle, draft.Quote(names.agents[a]))
		}
	}
	if len(idle) > 0 {
		e.note("in pyDCOP's YAML, an agent that owns nothing is listed but is no party: %s", firstFew(idle))
	}
}

// yamlDomains returns each variable's values as the members of a list, and as a table spells them.
func (e *encoder) yamlDomains() (lists []string, words [][]string) {
	var numbered []int
	for v, variable := range e.Variables {
		members, spellings, ok := yamlValues(variable.Domain)
		if !ok {
			members = positions(len(variable.Domain))
			spellings, numbered = members, append(numbered, v)
		}
		if len(members) == 1 && (!ok || variable.Domain[0].v.Kind == draft.KindInt) {
			members = []string{members[0] + " .. " + members[0]} // pyDCOP fails on a list of one number.
		}
		lists, words = append(lists, strings.Join(members, ", ")), append(words, spellings)
	}
	e.noteNumbered("pyDCOP's tables cannot name a value that is empty or a list, has a space or a |, or is like another", numbered)
	return lists, words
}

// yamlValues is false if pyDCOP could not name each value, or tell them all apart.
func yamlValues(domain []Value) (members, spellings []string, ok bool) {
	spelt, numbers := map[string]bool{}, map[float64]draft.Kind{}
	for _, value := range domain {
		v := value.v
		member, spelling, number := v.String(), v.String(), v.Float+float64(v.Int)
		switch v.Kind {
		case draft.KindText:
			member = yamlText(v.Text)
			breaksWord := func(r rune) bool { return r == '|' || unicode.IsSpace(r) || unicode.IsControl(r) }
			isRange := len(domain) == 1 && strings.Contains(v.Text, "..")
			if v.Text == "" || isRange || strings.ContainsFunc(v.Text, breaksWord) {
				return nil, nil, false
			}
		case draft.KindList:
			return nil, nil, false
		case draft.KindNull:
			if spelling = "None"; len(domain) == 1 || slices.Contains(domain, Text(member)) {
				return nil, nil, false
			}
		case draft.KindBool:
			spelling = "False"
			if v.Bool {
				spelling, number = "True", 1
			}
		case draft.KindFloat:
			if !strings.Contains(member, ".") { // YAML 1.1 reads 1e+20 as text.
				member = strings.Replace(member, "e", ".0e", 1)
			}
		}
		if v.Kind != draft.KindText && v.Kind != draft.KindNull { // To Python, 1, 1.0 and True are one value.
			if kind, taken := numbers[number]; taken && kind != v.Kind {
				return nil, nil, false
			}
			numbers[number] = v.Kind
		}
		if spelt[spelling] {
			return nil, nil, false
		}
		spelt[spelling] = true
		members, spellings = append(members, member), append(spellings, spelling)
	}
	return members, spellings, true
}

var (
	plainWord = regexp.MustCompile(`^[A-Za-z_][A-Za-z0-9_-]*$`)
	yamlWords = []string{"true", "false", "yes", "no", "on", "off", "null"}
)

// yamlText writes a string. Go's escapes are all YAML's too.
func yamlText(s string) string {
	if plainWord.MatchString(s) && !slices.Contains(yamlWords, strings.ToLower(s)) {
		return s
	}
	return strconv.Quote(s)
}

// yamlKey shortens a name that YAML would not take as a key.
func yamlKey(name string) string {
	const longest = 1000
	if name = strings.ToValidUTF8(name, "_"); len(yamlText(name)) > longest {
		return strings.ToValidUTF8(name[:longest/10], "")
	}
	return name
}

func yamlList(names []string, chosen []int) string {
	members := make([]string, len(chosen))
	for i, at := range chosen {
		members[i] = yamlText(names[at])
	}
	return "[" + strings.Join(members, ", ") + "]"
}
