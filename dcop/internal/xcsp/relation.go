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
}

func (r *reader) readRelation(e *element) error {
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
	return r.define(e, func(constraint *element, scope []int) error { return r.addRelation(rel, constraint, scope) })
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
	err := r.scan(rel, func(tuple []int64, cost draft.Cost) {
		at := 0
		for i, v := range scope {
			position, ok := r.domainOf[v].index[tuple[i]]
			if !ok {
				return
			}
			at = at*len(r.domainOf[v].values) + position
		}
		costs[at] = cost
	})
	switch {
	case err != nil || !slices.Contains(costs, draft.Cost{}):
		return err
	case rel.side != nil:
		return rel.pos.Errorf(`relation %s leaves out some tuples, which cost 0 in DCOPSolver whatever defaultCost says; list every tuple, or write defaultCost="0"`,
			draft.Quote(rel.get("name")))
	case rel.has("defaultCost"):
		return r.wrongInfinity(rel.pos)
	default:
		return rel.pos.Errorf("relation %s leaves out some tuples and has no defaultCost; add one", draft.Quote(rel.get("name")))
	}
}

// scan reads text such as "5: 0 0|0 1|infinity: 1 1", in which a cost holds until the next one.
func (r *reader) scan(rel *relation, visit func(tuple []int64, cost draft.Cost)) error {
	cost, count, end := rel.listed, 0, 0
	tuple := make([]int64, 0, rel.arity)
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
		if tuple = parseTuple(tuple[:0], item, rel.arity); tuple == nil {
			return rel.lineAt(start).Errorf("a tuple is not %d whole numbers; put spaces between values and | between tuples", rel.arity)
		}
		visit(tuple, cost)
		count++
	}
	return rel.checkCount("nbTuples", count)
}

// parseTuple returns nil unless the text is so many whole numbers.
func parseTuple(tuple []int64, text []byte, arity int) []int64 {
	for word := range bytes.FieldsSeq(text) {
		value, err := strconv.ParseInt(string(word), 10, 64)
		if err != nil || len(tuple) == arity {
			return nil
		}
		tuple = append(tuple, value)
	}
	if len(tuple) < arity {
		return nil
	}
	return tuple
}
