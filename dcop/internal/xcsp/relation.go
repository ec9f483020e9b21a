package xcsp

import (
	"bytes"
	"cmp"
	"slices"
	"strconv"
	"strings"

	"github.com/pcsyncbb/pcsyncbb/dcop/internal/draft"
)

// relation gives costs to tuples of values. It stays text, and is scanned once for each
// combination of domains that it is used on.
type relation struct {
	*element
	arity int
	soft  bool
	// listed is the cost of a tuple of a hard relation. fallback is that of any other tuple,
	// and is not set if the file gives none that can be used.
	listed, fallback draft.Cost
	filled           map[string][]draft.Cost // by the numbers of the domains
	// side, if set, says which of each tuple's two costs is read.
	side *int
	// zeroOnly says that a tuple which is left out can only cost 0.
	zeroOnly bool
}

// strays counts the tuples that lie outside the domains of some constraint that uses them.
type strays struct {
	count int
	first draft.Pos
	seen  map[*element][]bool // by the tuple's place in its relation
}

// complete gives a relation of DCOPSolver's, which needs only a name, the attributes that it lacks.
func (r *reader) complete(e *element) {
	first, _, _ := bytes.Cut(e.text, []byte("|"))
	arity := 0
	for range bytes.FieldsSeq(first[bytes.IndexByte(first, ':')+1:]) {
		arity++
	}
	for _, a := range []attribute{{"arity", strconv.Itoa(cmp.Or(arity, 2))}, {"semantics", "soft"}} {
		if !e.has(a.name) {
			e.attributes, r.abridged = append(e.attributes, a), true
		}
	}
}

// defaultToZero follows DCOPSolver, which ignores defaultCost and gives 0 to a tuple that is left
// out. Where the two differ, fill refuses.
func (r *reader) defaultToZero(rel *relation) {
	zero := !rel.has("defaultCost") || rel.fallback.IsSet() && !rel.fallback.IsForbidden() && rel.fallback.Approx() == 0
	if rel.fallback, rel.zeroOnly = (draft.Cost{}), true; zero {
		rel.fallback = r.capped(draft.Integer(0))
	}
}

func (r *reader) readRelation(e *element) error {
	if r.dcopSolver {
		if err := e.check(nil, "arity", "semantics"); err != nil {
			return err
		}
		r.complete(e)
	}
	if err := cmp.Or(e.check([]string{"name", "arity", "semantics"}, "defaultCost"), e.only()); err != nil {
		return err
	}
	rel := &relation{element: e}
	var err error
	if rel.arity, err = strconv.Atoi(e.get("arity")); err != nil || rel.arity < 1 {
		return e.pos.Errorf("the arity is not a whole number from 1 up; correct it")
	}
	if rel.arity > draft.MaxArity {
		return e.pos.Errorf("the relation is past the limit of %d variables; split it", draft.MaxArity)
	}
	switch semantics := e.get("semantics"); semantics {
	case "supports":
		rel.listed, rel.fallback = draft.Integer(0), draft.Forbidden()
	case "conflicts":
		rel.listed, rel.fallback = draft.Forbidden(), draft.Integer(0)
	case "soft":
		rel.soft = true
		var ok bool
		if rel.fallback, ok = r.cost(e.get("defaultCost")); !ok && e.has("defaultCost") {
			return e.pos.Errorf(`defaultCost is not a number; write one with a decimal point, or "infinity"`)
		}
	default:
		return e.pos.Errorf("the semantics %s is unknown; %s", draft.Quote(semantics),
			draft.Suggest(semantics, slices.Values([]string{"soft", "supports", "conflicts"}), "write soft, supports or conflicts"))
	}
	if rel.soft && hasTwoCosts(e) {
		add, err := r.twoSided(*rel)
		if err != nil {
			return err
		}
		return r.define(e, add)
	}
	return r.define(e, func(constraint *element, scope []int) error {
		if rel.soft && !rel.zeroOnly && (r.abridged || r.dcopSolver && !rel.has("defaultCost")) {
			r.defaultToZero(rel)
		}
		return r.addRelation(rel, constraint, scope)
	})
}

// cost reads a cost. The infinity that the objective would prefer gives a cost that is not set.
func (r *reader) cost(text string) (c draft.Cost, ok bool) {
	if c, ok := draft.ParseDecimal(text); ok {
		return r.capped(c), true
	}
	size, negative := strings.CutPrefix(strings.TrimPrefix(text, "+"), "-")
	if ok = strings.EqualFold(size, "infinity"); ok && negative == r.draft.Maximize {
		return draft.Forbidden(), true
	}
	return draft.Cost{}, ok
}

func (r *reader) wrongInfinity(pos draft.Pos) error {
	if r.draft.Maximize {
		return pos.Errorf(`"infinity" would be the best utility in a problem that maximizes; write "-infinity" to forbid a tuple`)
	}
	return pos.Errorf(`"-infinity" would be the best cost in a problem that minimizes; write "infinity" to forbid a tuple`)
}

func (r *reader) addRelation(rel *relation, e *element, scope []int) error {
	if len(scope) != rel.arity {
		return e.pos.Errorf("the scope has %d variables but relation %s has arity %d; correct one of the two",
			len(scope), draft.Quote(rel.get("name")), rel.arity)
	}
	costs, err := r.addTable(e, scope)
	if err != nil {
		return err
	}
	var key []byte
	for _, v := range scope {
		key = append(strconv.AppendInt(key, int64(r.domainOf[v].number), 10), ' ')
	}
	if same := rel.filled[string(key)]; same != nil {
		return r.later(e.pos, 0, func() error { copy(costs, same); return nil })
	}
	if rel.filled == nil {
		rel.filled = map[string][]draft.Cost{}
	}
	rel.filled[string(key)] = costs
	const stepsPerByte = 4
	return r.later(e.pos, stepsPerByte*int64(len(rel.text)), func() error { return r.fill(rel, scope, costs) })
}

// fill skips a tuple with a value outside its domain, since one relation may serve several domains.
func (r *reader) fill(rel *relation, scope []int, costs []draft.Cost) error {
	for i := range costs {
		costs[i] = rel.fallback
	}
	seen, place, firstStray := r.strays.seen[rel.element], -1, -1
	err := r.scan(rel, func(tuple []number, cost draft.Cost, offset int) {
		if place++; place == len(seen) {
			seen = append(seen, false)
		}
		if at, ok := r.entry(scope, tuple); ok {
			costs[at] = cost
		} else if !seen[place] {
			seen[place] = true
			r.strays.count++
			if firstStray < 0 {
				firstStray = offset
			}
		}
	})
	if r.strays.seen[rel.element] = seen; firstStray >= 0 {
		if pos := rel.lineAt(firstStray); r.strays.first.Line == 0 || pos.Line < r.strays.first.Line {
			r.strays.first = pos
		}
	}
	switch {
	case err != nil || !slices.Contains(costs, draft.Cost{}):
		return err
	case rel.zeroOnly:
		return rel.pos.Errorf(`relation %s leaves out some tuples, which cost 0 in DCOPSolver whatever defaultCost says; list every tuple, or write defaultCost="0"`,
			draft.Quote(rel.get("name")))
	case rel.has("defaultCost"):
		return r.wrongInfinity(rel.pos)
	default:
		return rel.pos.Errorf("relation %s leaves out some tuples and has no defaultCost; add one", draft.Quote(rel.get("name")))
	}
}

// entry returns where a tuple stands in a table, or false if a value is outside its domain.
func (r *reader) entry(scope []int, tuple []number) (at int, ok bool) {
	for i, v := range scope {
		position, ok := r.domainOf[v].index[tuple[i]]
		if !ok {
			return 0, false
		}
		at = at*len(r.domainOf[v].values) + position
	}
	return at, true
}

func (r *reader) warnOfStrays() {
	const advice = "check that tuples and domains number their values alike"
	if n := r.strays.count; n == 1 {
		r.draft.Warn(r.strays.first, "1 tuple has a value outside its variable's domain and is skipped; %s", advice)
	} else if n > 1 {
		r.draft.Warn(r.strays.first, "%d tuples have a value outside its variable's domain and are skipped, the first on this line; %s", n, advice)
	}
}

// scan reads text such as "5: 0 0|0 1|infinity: 1 1", in which a cost holds until the next one.
func (r *reader) scan(rel *relation, visit func(tuple []number, cost draft.Cost, offset int)) error {
	cost, count, end := rel.listed, 0, 0
	tuple := make([]number, 0, rel.arity)
	kind := "whole numbers"
	if r.decimalValues {
		kind = "numbers"
	}
	for item := range bytes.SplitSeq(rel.text, []byte("|")) {
		start := end
		if end += len(item) + 1; len(bytes.TrimSpace(item)) == 0 {
			continue
		}
		if prefix, values, found := bytes.Cut(item, []byte(":")); found {
			if !rel.soft {
				return rel.lineAt(start).Errorf(`a tuple of a hard relation has a cost; remove it, or write semantics="soft"`)
			}
			if rel.side != nil {
				both := twoCosts(prefix)
				if both == nil {
					return rel.lineAt(start).Errorf(`a tuple does not have two costs, as the relation's first has; write it as in "5 7: 0 1"`)
				}
				prefix = both[*rel.side]
			}
			var ok bool
			if cost, ok = r.cost(string(bytes.TrimSpace(prefix))); !ok {
				return rel.lineAt(start).Errorf(`a cost is not a number; write one with a decimal point, or "infinity", and put | between tuples`)
			} else if !cost.IsSet() {
				return r.wrongInfinity(rel.lineAt(start))
			}
			item = values
		} else if !cost.IsSet() {
			return rel.lineAt(start).Errorf(`the first tuple of a soft relation has no cost; write it as in "5: 0 1"`)
		}
		if tuple = r.parseTuple(tuple[:0], item, rel.arity); tuple == nil {
			return rel.lineAt(start).Errorf("a tuple is not %d %s; put spaces between values and | between tuples", rel.arity, kind)
		}
		visit(tuple, cost, start)
		count++
	}
	return rel.checkCount("nbTuples", count)
}

// parseTuple returns nil unless the text is so many numbers, of a kind that the domains hold.
func (r *reader) parseTuple(tuple []number, text []byte, arity int) []number {
	for word := range bytes.FieldsSeq(text) {
		value, ok := parseValue(word)
		n := numberOf(value)
		if !ok || len(tuple) == arity || n.other != 0 && !r.decimalValues {
			return nil
		}
		tuple = append(tuple, n)
	}
	if len(tuple) < arity {
		return nil
	}
	return tuple
}
