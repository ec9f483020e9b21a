package pydcop

import (
	"maps"
	"regexp"
	"slices"
	"strings"

	"go.yaml.in/yaml/v3"

	"github.com/pcsyncbb/pcsyncbb/dcop/internal/draft"
)

// table is an extensional constraint that is being filled.
type table struct {
	*reader
	what  string
	scope []int
	costs []draft.Cost
}

func (r *reader) readExtensional(name string, fields mapping) error {
	scope, err := r.readScope(fields)
	if err != nil {
		return err
	}
	t := table{reader: r, what: fields.what, scope: scope}
	if t.costs, err = r.draft.AddTable(fields.pos, name, scope); err != nil {
		return err
	}
	values, err := fields.need("values", `lines such as "5: a b | b a" under it, or "values: {}"`)
	if err != nil {
		return err
	}
	if err := t.readValues(values); err != nil {
		return err
	}
	var fallback draft.Cost
	if n, ok := fields.get("default"); ok {
		if fallback, err = n.cost(r.draft.Maximize); err != nil {
			return err
		}
	}
	for at, c := range t.costs {
		if c.IsSet() {
			continue
		}
		if !fallback.IsSet() {
			return fields.pos.Errorf("%s has no cost for %s; list that combination, or add a \"default\"", t.what, t.describe(at))
		}
		t.costs[at] = fallback
	}
	return nil
}

// readScope reads a list of variables, or the name of one.
func (r *reader) readScope(fields mapping) ([]int, error) {
	list, err := fields.need("variables", "a list such as [x, y]")
	if err != nil {
		return nil, err
	}
	items := list.items()
	if list.Kind != yaml.SequenceNode {
		items = []node{list}
	}
	var scope []int
	for _, item := range items {
		name, err := item.text("a variable of " + fields.what)
		if err != nil {
			return nil, err
		}
		v, ok := r.variables[name]
		if !ok {
			v, ok = r.variables[strings.TrimSpace(name)]
		}
		if _, external := r.externals[name]; external {
			return nil, item.errorf("the external variable %s cannot be in an extensional constraint; use an intention one", draft.Quote(name))
		}
		if !ok {
			return nil, item.errorf("there is no variable %s; %s", draft.Quote(name),
				draft.Suggest(name, maps.Keys(r.variables), `name those declared under "variables", as in [x, y]`))
		}
		scope = append(scope, v)
	}
	return scope, nil
}

// readValues reads lines of the form "cost: a b | c d".
func (t *table) readValues(values node) error {
	lines, err := values.pairs("the values of " + t.what)
	if err != nil {
		return err
	}
	seen := make(map[draft.Cost]entry, len(lines))
	for _, line := range lines {
		cost, err := line.key.cost(t.draft.Maximize)
		if err != nil {
			return err
		}
		if first, ok := seen[cost]; ok {
			if line.merged {
				continue
			}
			return line.key.errorf("this cost is also on line %d, which pyDCOP would drop; join the two lines with |", first.key.pos().Line)
		}
		seen[cost] = line
		if err := t.readCombinations(line.value, cost); err != nil {
			return err
		}
	}
	return nil
}

func (t *table) readCombinations(n node, cost draft.Cost) error {
	text, err := n.text(`what follows a cost, as in "5: a b | b a",`)
	if len(t.scope) == 1 {
		// A lone value has been through YAML, so 1.50 and yes name 1.5 and True.
		if v, err := n.value(); err == nil && v.Kind != draft.KindText {
			if at, ok := t.domainOf[t.scope[0]].find(spell(v)); ok && (v != draft.Null() || t.domainOf[t.scope[0]].values[at] == v) {
				return t.set(n, at, cost)
			}
		}
	}
	if err != nil {
		return err
	}
	for combination := range strings.SplitSeq(text, "|") {
		at, err := t.locate(n, strings.TrimSpace(combination))
		if err != nil {
			return err
		}
		if err := t.set(n, at, cost); err != nil {
			return err
		}
	}
	return nil
}

func (t *table) set(n node, at int, cost draft.Cost) error {
	if t.costs[at].IsSet() && t.costs[at] != cost {
		return n.errorf("%s gives %s two different costs; keep one", t.what, t.describe(at))
	}
	t.costs[at] = cost
	return nil
}

// locate returns the entry that a combination such as "a b" names.
func (t *table) locate(n node, combination string) (int, error) {
	words := split(combination, len(t.scope))
	if len(words) != len(t.scope) {
		return 0, n.errorf("%s does not give one value to each of the %d variables of %s; put spaces between values and | between combinations",
			draft.Quote(combination), len(t.scope), t.what)
	}
	at := 0
	for i, v := range t.scope {
		dom, word := t.domainOf[v], words[i]
		value, ok := dom.find(word)
		if !ok && len(word) > 1 && word[0] == '\'' && word[len(word)-1] == '\'' {
			value, ok = dom.find(word[1 : len(word)-1])
		}
		if !ok {
			return 0, n.errorf("%s is not in the domain of variable %s; spell it as the domain does, or add it there",
				draft.Quote(word), draft.Quote(t.draft.Variables[v].Name))
		}
		at = at*len(dom.values) + value
	}
	return at, nil
}

var quotedOrBare = regexp.MustCompile(`'[^']*'|\S+`)

// split cuts a combination into words, and stops once it has more than arity. A value with a
// space in it stands alone or in single quotes.
func split(combination string, arity int) []string {
	if arity == 1 {
		return []string{combination}
	}
	words := make([]string, 0, arity+1)
	for word := range strings.FieldsSeq(combination) {
		if words = append(words, word); len(words) > arity {
			return quotedOrBare.FindAllString(combination, arity+1)
		}
	}
	return words
}

// describe names the combination at an entry.
func (t *table) describe(at int) string {
	words := make([]string, len(t.scope))
	for i, v := range slices.Backward(t.scope) {
		values := t.domainOf[v].values
		words[i] = spell(values[at%len(values)])
		at /= len(values)
	}
	return draft.Quote(strings.Join(words, " "))
}
