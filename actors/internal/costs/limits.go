package costs

import (
	"errors"
	"fmt"

	"github.com/pcsyncbb/pcsyncbb/dcop"
)

// limits checks a party's tables against the public values. One that broke them could make
// the shares wrap, and the answer wrong.
type limits struct {
	dcop.View
	span, privateSpan dcop.Cost
	levelSpan         map[int]dcop.Cost
	scopes            map[int]int
}

func newLimits(view dcop.View) *limits {
	return &limits{View: view, levelSpan: map[int]dcop.Cost{}, scopes: map[int]int{}}
}

// add counts a merged and shifted table.
func (l *limits) add(t dcop.Table, private bool) error {
	public := l.Public
	var largest dcop.Cost
	for _, cost := range t.Costs {
		switch {
		case cost < 0:
			return errors.New("a cost is negative, which a cap on the total does not allow; remove the cap")
		case cost != dcop.Forbidden:
			largest = max(largest, cost)
		case !public.Forbids:
			return errors.New("a constraint forbids some values, but the parties agreed that none would; allow forbidden tuples at all parties")
		}
	}
	if public.TableSpan > 0 && largest > public.TableSpan {
		return fmt.Errorf("the costs of a constraint on %q span more than the agreed bound on one table; raise it at all parties", public.Levels[t.Scope[0]].Name)
	}
	// Each level is checked by its owner, who alone knows all the shared tables that end there.
	switch end := t.Scope[len(t.Scope)-1]; {
	case private && public.PrivateSpan == 0:
		return errors.New("this party has a private constraint, but the parties agreed on no bound for those; set a private span at all parties")
	case private && largest > public.PrivateSpan-l.privateSpan:
		return errors.New("this party's private constraints together span more than the agreed private span; raise it at all parties")
	case private:
		l.privateSpan += largest
	case public.Levels[end].Owner == l.Party:
		name := public.Levels[end].Name
		if public.LevelSpan > 0 && largest > public.LevelSpan-l.levelSpan[end] {
			return fmt.Errorf("the costs that end at variable %q span more than the agreed bound; raise it at all parties", name)
		}
		l.levelSpan[end] += largest
		if len(t.Scope) > 1 {
			l.scopes[end]++
		}
		if public.Forbids && l.scopes[end] > public.TablesPerLevel {
			return fmt.Errorf("more than the agreed %d tables end at variable %q; raise that bound at all parties", public.TablesPerLevel, name)
		}
	}
	if largest >= public.Infinity-l.span {
		return errors.New("this party's costs span more than the agreed bound on the total; raise it at all parties")
	}
	l.span += largest
	return nil
}
