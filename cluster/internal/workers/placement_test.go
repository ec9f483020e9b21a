package workers

import (
	"math/bits"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/asynkron/protoactor-go/actor"
	"github.com/rs/zerolog"

	"github.com/pcsyncbb/pcsyncbb/internal/logs"
)

func TestPackUsesTheFewestNodes(t *testing.T) {
	for _, c := range []struct {
		name, want string
		loads      []load
	}{
		{"one job to a node", "bbbbb", []load{{"a", 5, 5}, {"b", 0, 5}, {"c", 0, 5}}},
		{"an idle node first", "bbbbb", []load{{"a", 5, 16}, {"b", 0, 5}}},
		{"beside another job", "aaaaa", []load{{"a", 5, 16}, {"b", 5, 5}}},
		{"no leftovers", "", []load{{"a", 5, 8}, {"b", 5, 8}}},
		{"larger than any node", "aaabb", []load{{"a", 0, 3}, {"b", 0, 3}, {"c", 0, 3}}},
		{"larger than the cluster", "aaabb", []load{{"a", 0, 2}, {"b", 0, 1}}},
		{"which must be idle", "", []load{{"a", 1, 2}, {"b", 0, 1}}},
		{"no node", "", nil},
	} {
		if got := strings.Join(pack(c.loads, 5), ""); got != c.want {
			t.Errorf("%s: got %q, want %q", c.name, got, c.want)
		}
	}
}

func TestPackAgreesWithTryingEverySetOfNodes(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 1))
	for range 2000 {
		loads, parties := make([]load, 1+random.IntN(5)), 1+random.IntN(12)
		for i := range loads {
			loads[i] = load{string(rune('a' + i)), random.IntN(2) * random.IntN(9), 1 + random.IntN(8)}
		}
		fewest := func(room func(load) int) int {
			least := len(loads) + 1
			for set := range uint(1) << len(loads) {
				sum := 0
				for i, l := range loads {
					sum += int(set>>i&1) * room(l)
				}
				if sum >= parties {
					least = min(least, bits.OnesCount(set))
				}
			}
			return least
		}
		need, want := fewest(func(l load) int { return l.capacity }), 0
		fits := need <= len(loads)
		if fits && fewest(load.room) == need || !fits && !slices.ContainsFunc(loads, func(l load) bool { return l.agents > 0 }) {
			want = min(need, len(loads))
		}
		a := &attempt{nodes: pack(loads, parties)}
		overfull := slices.ContainsFunc(loads, func(l load) bool { return a.agentsOn(l.address) > max(0, l.room()) })
		if len(slices.Compact(slices.Clone(a.nodes))) != want || want > 0 && len(a.nodes) != parties || fits && overfull {
			t.Fatalf("%d parties on %v: got %v, want %d nodes", parties, loads, a.nodes, want)
		}
	}
}

// withDriver runs f in a driver that has no network, with a node of this capacity for each letter.
func withDriver(t *testing.T, nodes string, capacity uint32, f func(*driver)) {
	system, d := logs.NewSystem(nil), newDriver(zerolog.Nop())
	defer system.Shutdown()
	for name := range strings.SplitSeq(nodes, "") {
		d.workers[name] = &worker{pid: actor.NewPID(name, nodeName), state: &NodeState{Name: name, Capacity: capacity}}
	}
	pid, done := system.Root.Spawn(actor.PropsFromFunc(d.receive)), make(chan struct{})
	system.Root.Send(pid, call(func(d *driver) {
		f(d)
		close(done)
	}))
	select {
	case <-done:
	case <-time.After(30 * time.Second):
		t.Fatal("the driver hung or panicked")
	}
}

func submitEmpty(d *driver, parties int) *job {
	j := newJob("job")
	j.parts = slices.Repeat([]*Part{{}}, parties)
	d.submit(j)
	return j
}

func TestJobMovesOnlyWhenThatPays(t *testing.T) {
	for _, c := range []struct {
		name, nodes string
		jobs        []string // the first may move
		share       float64
		want        bool
	}{
		{"alone on its node", "ab", []string{"aaa"}, 1, false},
		{"shares busy cores", "ab", []string{"aaa", "aaa"}, 1, true},
		{"shares idle cores", "ab", []string{"aaa", "aaa"}, 0.2, false},
		{"no node is idle", "ab", []string{"aaa", "aaa", "b"}, 1, false},
		{"can be on one node", "ab", []string{"aab"}, 0, true},
		{"needs both its nodes", "abc", []string{"aaaaabbbb"}, 1, false},
		{"would need more nodes", "ab", []string{"aaaaaaaaa"}, 1, false},
	} {
		withDriver(t, c.nodes, 8, func(d *driver) {
			for _, nodes := range c.jobs {
				d.start(submitEmpty(d, len(nodes)), strings.Split(nodes, ""))
			}
			if d.workers["a"].cpu.share = c.share; d.pays(d.jobs[0]) != c.want {
				t.Errorf("%s: pays is %t", c.name, !c.want)
			}
		})
	}
}

func TestMeterGivesTheShareOfTheCores(t *testing.T) {
	var m meter
	now := time.Now()
	m.read(&NodeState{Cpus: 2, CpuNanoseconds: 7e9}, now)
	if m.read(&NodeState{Cpus: 2, CpuNanoseconds: 10e9}, now.Add(2*time.Second)); m.share != 0.75 {
		t.Errorf("share %v", m.share)
	}
}

func TestLargeJobDoesNotStarve(t *testing.T) {
	withDriver(t, "ab", 5, func(d *driver) {
		other := func(attempt uint64) {
			d.update("a", &NodeState{Name: "a", Capacity: 5, Hosted: []*Hosted{{Attempt: attempt, Submitter: "other", Agents: make([]string, 3)}}})
			d.schedule()
		}
		other(0)
		large, small := submitEmpty(d, 10), submitEmpty(d, 1)
		for attempt := range uint64(maxOvertaken) {
			if other(attempt); large.attempt != nil || small.attempt != nil {
				t.Errorf("a job was placed after %d of another submitter", attempt)
			}
		}
		if other(maxOvertaken); large.attempt == nil {
			t.Error("the large job still waits")
		}
	})
}

func TestManyBrokenNodesDoNotFailAJob(t *testing.T) {
	withDriver(t, "abcdefghijklm", 5, func(d *driver) {
		j := submitEmpty(d, 5)
		for d.schedule(); j.attempt != nil && j.attempt.nodes[0] != "m"; d.schedule() {
			d.advance(j, j.attempt.nodes[0], &Report{Kind: &Report_Fault{"no space"}})
		}
		if j.over || j.GetAttempts() != 13 {
			t.Errorf("over is %t after %d attempts", j.over, j.GetAttempts())
		}
	})
}
