package joint_test

import (
	"context"
	"errors"
	"math/rand/v2"
	"runtime"
	"slices"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/asynkron/protoactor-go/actor"

	"github.com/pcsyncbb/pcsyncbb/actors"
	"github.com/pcsyncbb/pcsyncbb/dcop"
	"github.com/pcsyncbb/pcsyncbb/internal/logs"
	"github.com/pcsyncbb/pcsyncbb/joint"
)

const patience = 30 * time.Second

var names = []string{"a", "b", "c"}

// firm is one party. Party i owns x[i], which has the values 8 to 10+i.
type firm struct {
	*joint.Member
	self int
	x    []joint.Var[int]
}

// join has each party list the values in an order of its own.
func join(t *testing.T, system *actor.ActorSystem, self int, change func(*joint.Terms)) firm {
	t.Helper()
	terms := joint.Terms{Parties: names, Span: 1000, Forbids: true}
	f := firm{self: self}
	for i, name := range names {
		values := []int{8, 9, 10, 11, 12}[:3+i]
		f.x = append(f.x, joint.Declare(&terms, "x"+name, name, slices.Concat(values[self:], values[:self])...))
	}
	if change != nil {
		change(&terms)
	}
	var err error
	if f.Member, err = terms.Join(system, names[self], nil); err != nil {
		t.Fatal(err)
	}
	t.Cleanup(f.Close)
	return f
}

func joinAll(t *testing.T, system *actor.ActorSystem, change func(*joint.Terms)) []firm {
	return []firm{join(t, system, 0, change), join(t, system, 1, change), join(t, system, 2, change)}
}

func (f firm) solve(wait time.Duration, topic string, constraints ...joint.Constraint) (joint.Answer, error) {
	ctx, cancel := context.WithTimeout(context.Background(), wait)
	defer cancel()
	return f.Solve(ctx, topic, constraints...)
}

// wish costs the distance of the party's own value from a wanted one.
func (f firm) wish(wanted int) joint.Constraint {
	return joint.Unary(f.x[f.self], func(v int) dcop.Cost { return dcop.Cost((v - wanted) * (v - wanted)) })
}

func together(firms []firm, do func(firm)) {
	var all sync.WaitGroup
	for _, f := range firms {
		all.Go(func() { do(f) })
	}
	all.Wait()
}

func (f firm) wantWish(t *testing.T, wanted int) {
	answer, err := f.solve(patience, "", f.wish(wanted))
	if got, _ := f.x[f.self].In(answer); err != nil || got != wanted {
		t.Errorf("%s got %d, %v; want %d", names[f.self], got, err, wanted)
	}
}

func TestChangingCostsEqualBruteForce(t *testing.T) {
	for _, algorithm := range []actors.Algorithm{actors.PCSyncBB, actors.Elimination} {
		firms := joinAll(t, logs.NewSystem(nil), func(terms *joint.Terms) {
			terms.Protocol, terms.PrivateSpan = actors.Protocol{Algorithm: algorithm, RevealTotal: true}, 100
		})
		for seed := range uint64(4) {
			cost := func(table int, values ...int) dcop.Cost {
				for _, v := range values {
					table = table*16 + v
				}
				if n := rand.New(rand.NewPCG(seed, uint64(table))).Int64N(100); n >= 10 {
					return dcop.Cost(n - 30)
				}
				return dcop.Forbidden
			}
			total := func(a, b, c int) (sum dcop.Cost) {
				for _, term := range []dcop.Cost{cost(1, a, b), cost(2, a, b, c), cost(3, c, a), cost(4, c)} {
					if term == dcop.Forbidden {
						return term
					}
					sum += term
				}
				return sum
			}
			best := dcop.Forbidden
			for i := range 60 {
				best = min(best, total(8+i%3, 8+i/3%4, 8+i/12))
			}
			var got [3]int
			together(firms, func(f firm) {
				a, b, c := f.x[0], f.x[1], f.x[2]
				all := joint.Nary([]joint.Var[int]{c, a, b}, func(v []int) dcop.Cost { return cost(2, v[1], v[2], v[0]) })
				answer, err := f.solve(patience, "", [][]joint.Constraint{
					{all, joint.Binary(a, b, func(a, b int) dcop.Cost { return cost(1, a, b) }), joint.Private(joint.Binary(c, a, func(c, a int) dcop.Cost { return cost(3, c, a) }))},
					{all, joint.Binary(b, a, func(b, a int) dcop.Cost { return cost(1, a, b) })},
					{all, joint.Unary(c, func(c int) dcop.Cost { return cost(4, c) })},
				}[f.self]...)
				if err != nil || answer.Status != actors.Finished || *answer.Total != best {
					t.Errorf("%s, seed %d: got %+v, %v; want the total %d", algorithm, seed, answer, err, best)
				}
				got[f.self], _ = f.x[f.self].In(answer)
				if _, known := f.x[(f.self+1)%3].In(answer); known {
					t.Error("the answer has another party's value")
				}
			})
			if total(got[0], got[1], got[2]) != best {
				t.Errorf("%s, seed %d: %v does not cost %d", algorithm, seed, got, best)
			}
		}
	}
}

func TestAnInfeasibleProblemHasNoValues(t *testing.T) {
	together(joinAll(t, logs.NewSystem(nil), nil), func(f firm) {
		answer, err := f.solve(patience, "", joint.Unary(f.x[f.self], func(int) dcop.Cost { return dcop.Forbidden }))
		if _, ok := f.x[f.self].In(answer); ok || err != nil || answer.Status != actors.Infeasible {
			t.Errorf("got %+v, %v", answer, err)
		}
	})
}

func TestADeadlineNamesTheMissingAndALatePartyIsAwaited(t *testing.T) {
	system := logs.NewSystem(nil)
	firms := []firm{join(t, system, 0, nil), join(t, system, 1, nil)}
	wantMissing := func(topic string, want ...string) {
		t.Helper()
		_, err := firms[0].solve(300*time.Millisecond, topic)
		if missing, ok := errors.AsType[*joint.MissingError](err); !ok || !slices.Equal(missing.Parties, want) || !errors.Is(err, context.DeadlineExceeded) {
			t.Errorf("got %v, want %q to be missing", err, want)
		}
	}
	var early sync.WaitGroup
	early.Go(func() { firms[1].wantWish(t, 9) })
	wantMissing("", "c")
	wantMissing("another topic", "b", "c")

	together([]firm{firms[0], join(t, system, 2, nil)}, func(f firm) { f.wantWish(t, 10) })
	early.Wait()
}

func TestErrorsHaveKindsAndLeaveTheNextRunAlone(t *testing.T) {
	system := logs.NewSystem(nil)
	firms := joinAll(t, system, nil)
	kinds := []error{actors.ErrInvalid, actors.ErrLimit, actors.ErrMismatch, actors.ErrVeto}
	want := func(firms []firm, constraint func(firm) joint.Constraint, wanted ...error) {
		t.Helper()
		together(firms, func(f firm) {
			_, err := f.solve(patience, "", constraint(f))
			for _, kind := range kinds {
				if errors.Is(err, kind) != errors.Is(wanted[f.self], kind) {
					t.Errorf("%s got %v, want only %v", names[f.self], err, wanted[f.self])
				}
			}
		})
	}
	want(firms, func(f firm) joint.Constraint { return f.wish([]int{9, 900, 9}[f.self]) }, actors.ErrVeto, actors.ErrInvalid, actors.ErrVeto)
	want(firms, func(f firm) joint.Constraint {
		if f.self == 2 {
			return f.wish(9)
		}
		return joint.Binary(f.x[0], f.x[1], func(a, _ int) dcop.Cost { return dcop.Cost(a * f.self) })
	}, actors.ErrMismatch, actors.ErrMismatch, actors.ErrVeto)
	together(firms, func(f firm) { f.wantWish(t, 9) })

	wish := func(f firm) joint.Constraint { return f.wish(9) }
	for _, change := range []func(*joint.Terms){
		func(terms *joint.Terms) { terms.Span++ },
		func(terms *joint.Terms) { joint.Declare(terms, "y", "a", true, false) },
	} {
		firms[2].Close()
		firms[2] = join(t, system, 2, change)
		want(firms, wish, actors.ErrMismatch, actors.ErrMismatch, actors.ErrMismatch)
	}
	small := joinAll(t, logs.NewSystem(nil), func(terms *joint.Terms) {
		terms.Protocol = actors.Protocol{Algorithm: actors.Elimination, MaxMemory: 1}
	})
	want(small, wish, actors.ErrLimit, actors.ErrLimit, actors.ErrLimit)
}

func TestValuesWithOtherNamesAreAMismatch(t *testing.T) {
	system := logs.NewSystem(nil)
	var firms []firm
	for self, last := range []string{"red", "red", "pink"} {
		firms = append(firms, join(t, system, self, func(terms *joint.Terms) { joint.Declare(terms, "colour", "a", "blue", last) }))
	}
	together(firms, func(f firm) {
		if _, err := f.solve(patience, ""); !errors.Is(err, actors.ErrMismatch) {
			t.Errorf("got %v", err)
		}
	})
}

// One party gives up at random moments, before, during and after the start.
func TestAbandonedRunsDisturbNothingAndLeakNothing(t *testing.T) {
	system := logs.NewSystem(nil)
	count := func() (n int) {
		for _, shard := range system.ProcessRegistry.LocalPIDs.LocalPIDs {
			n += shard.Count()
		}
		return n
	}
	goroutines, pids, subscribers := runtime.NumGoroutine(), count(), system.EventStream.Length()
	settle := func(members int) {
		t.Helper()
		for end := time.Now().Add(patience); runtime.NumGoroutine() > goroutines || count() != pids+members ||
			system.EventStream.Length() != subscribers+int32(members); time.Sleep(5 * time.Millisecond) {
			if time.Now().After(end) {
				t.Fatalf("%d goroutines and %d actors more than at the start", runtime.NumGoroutine()-goroutines, count()-pids)
			}
		}
	}
	firms := joinAll(t, system, func(terms *joint.Terms) { terms.Protocol.Algorithm = actors.Elimination })
	random := rand.New(rand.NewPCG(1, 2))
	for round := range 40 {
		wait := time.Duration(random.Int64N(int64(50*time.Microsecond) << (round % 10)))
		over, end := context.WithCancel(t.Context())
		together(firms, func(f firm) {
			var err error
			if f.self == round%3 {
				_, err = f.solve(wait, "doomed", f.wish(8))
				time.AfterFunc(5*time.Millisecond, end)
			} else {
				_, err = f.Solve(over, "doomed", f.wish(8))
			}
			if _, lost := errors.AsType[*actors.PeerError](err); err != nil && !lost && !errors.Is(err, context.DeadlineExceeded) && !errors.Is(err, context.Canceled) {
				t.Errorf("round %d: %v", round, err)
			}
			f.wantWish(t, 9+round%2)
		})
		end()
	}
	settle(3)
	together(firms, func(f firm) { f.Close() })
	settle(0)
	if _, err := firms[0].solve(patience, ""); !errors.Is(err, context.Canceled) {
		t.Errorf("after Close: got %v", err)
	}
}

func TestBadStatementsAreRefused(t *testing.T) {
	system := logs.NewSystem(nil)
	check := func(want string, kind, err error) {
		t.Helper()
		if _, ok := errors.AsType[*actors.OptionError](err); !ok || !errors.Is(err, kind) || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
	var wide []joint.Var[bool]
	f := join(t, system, 0, func(terms *joint.Terms) {
		for i := range 70 {
			wide = append(wide, joint.Declare(terms, strings.Repeat("w", i+1), "a", true, false))
		}
	})
	for want, change := range map[string]func(*joint.Terms){
		"set Span":          func(terms *joint.Terms) { terms.Span = 0 },
		"call Declare":      func(terms *joint.Terms) { *terms = joint.Terms{Span: 1} },
		`party name "a"`:    func(terms *joint.Terms) { terms.Parties = []string{"a", "a"} },
		`variable name "x"`: func(terms *joint.Terms) { joint.Declare(terms, "x", "a", 1) },
		`owner "d"`:         func(terms *joint.Terms) { joint.Declare(terms, "y", "d", 1) },
		"no value":          func(terms *joint.Terms) { joint.Declare[int](terms, "y", "a") },
		"print alike":       func(terms *joint.Terms) { joint.Declare(terms, "y", "a", dcop.Int(1), dcop.Text("1")) },
		"is not a party":    func(terms *joint.Terms) { terms.Parties = []string{"b", "c", "d"} },
		"its other member":  func(*joint.Terms) {},
	} {
		terms := joint.Terms{Parties: names, Span: 1}
		joint.Declare(&terms, "x", "b", 1)
		change(&terms)
		_, err := terms.Join(system, "a", nil)
		check(want, actors.ErrInvalid, err)
	}
	terms := joint.Terms{Parties: names, Span: 1}
	foreign := joint.Declare(&terms, "xa", "a", 1)
	for want, addresses := range map[string]map[string]string{"has no address": {}, "start its remote": {"a": "127.0.0.1:1"}} {
		_, err := terms.Join(system, "a", addresses)
		check(want, actors.ErrInvalid, err)
	}
	for want, c := range map[string]joint.Constraint{
		"no variable":      {},
		"not in the terms": joint.Unary(foreign, nil),
		`"xa" twice`:       joint.Binary(f.x[0], f.x[0], nil),
		"make it Private":  joint.Unary(f.x[1], nil),
	} {
		_, err := f.solve(patience, "", c)
		check(want, actors.ErrInvalid, err)
	}
	_, err := f.solve(patience, "", joint.Nary(wide, nil))
	check("combinations", actors.ErrLimit, err)
}
