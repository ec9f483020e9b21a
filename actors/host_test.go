package actors

import (
	"bytes"
	"errors"
	"fmt"
	"log/slog"
	"math/rand/v2"
	"runtime"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/asynkron/protoactor-go/actor"
	"go.uber.org/goleak"

	"github.com/pcsyncbb/pcsyncbb/dcop"
)

const patience = time.Minute

// host is an actor system with Proto.Actor's default handling of dead letters, and a log.
type host struct {
	*actor.ActorSystem
	mu  sync.Mutex
	log bytes.Buffer
}

func newHost() *host {
	h := &host{}
	h.ActorSystem = actor.NewActorSystem(
		actor.WithLoggerFactory(func(*actor.ActorSystem) *slog.Logger { return slog.New(slog.NewTextHandler(h, nil)) }),
		actor.WithDeadLetterThrottleCount(1<<20), actor.WithDeadLetterThrottleInterval(time.Millisecond))
	return h
}

func (h *host) Write(line []byte) (int, error) {
	h.mu.Lock()
	defer h.mu.Unlock()
	return h.log.Write(line)
}

func (h *host) logged() string {
	h.mu.Lock()
	defer h.mu.Unlock()
	return h.log.String()
}

func (h *host) actors() (count int) {
	for _, shard := range h.ProcessRegistry.LocalPIDs.LocalPIDs {
		count += shard.Count()
	}
	return count
}

// start begins a run. wait returns its results, by party.
func (h *host) start(t *testing.T, parties []Party) (pids []*actor.PID, wait func() []*PartyResult) {
	t.Helper()
	for _, p := range parties {
		pid, err := p.Spawn(h.Root, "")
		if err != nil {
			t.Fatal(err)
		}
		pids = append(pids, pid)
	}
	var futures []*actor.Future
	for _, pid := range pids {
		futures = append(futures, h.Root.RequestFuture(pid, &Start{Peers: pids}, patience))
	}
	return pids, func() (results []*PartyResult) {
		t.Helper()
		for _, future := range futures {
			reply, err := future.Result()
			if err != nil {
				t.Fatal(err)
			}
			results = append(results, reply.(*PartyResult))
		}
		return results
	}
}

func (h *host) run(t *testing.T, parties []Party) []*PartyResult {
	t.Helper()
	_, wait := h.start(t, parties)
	return wait()
}

func mustSplit(t *testing.T, p *dcop.Problem, options Options) ([]Party, []int) {
	t.Helper()
	parties, order, err := Split(p, options)
	if err != nil {
		t.Fatal(err)
	}
	return parties, order
}

func liveHeap() int64 {
	var stats runtime.MemStats
	runtime.GC()
	runtime.GC()
	runtime.ReadMemStats(&stats)
	return int64(stats.HeapAlloc)
}

// Of each five runs at once, one is told to stop and one has a party's actor stopped.
func TestManySolvesLeaveTheHostAsItWas(t *testing.T) {
	h := newHost()
	h.EventStream.Subscribe(func(event any) {
		letter, ok := event.(*actor.DeadLetterEvent)
		if !ok {
			return
		}
		switch letter.Message.(type) {
		case actor.IgnoreDeadLetterLogging, actor.SystemMessage, *actor.DeadLetterResponse, *Stop, *Progress:
		default:
			t.Errorf("the host would log a %T", letter.Message)
		}
	})
	long := denseProblem(12, 12)
	long.Agents = long.Agents[:3]
	for v := range long.Variables {
		long.Variables[v].Agent %= 3
	}
	endless, _ := mustSplit(t, long, Options{})
	wave := func(seed uint64) {
		random := rand.New(rand.NewPCG(seed, 2))
		stopped, waitStopped := h.start(t, endless)
		killed, waitKilled := h.start(t, endless)
		var checks []func()
		for range 3 {
			p := generalProblem(random)
			parties, order := mustSplit(t, p, Options{})
			_, wait := h.start(t, parties)
			checks = append(checks, func() {
				result, err := Merge(wait(), order)
				wantOptimum(t, p, result, err)
			})
		}
		moment, victim := random.IntN(len(checks)), random.IntN(len(endless))
		for i, check := range checks {
			if check(); i == moment {
				h.Root.Send(stopped[victim], &Stop{})
				h.Root.Stop(killed[victim])
			}
		}
		for _, r := range waitStopped() {
			if r.Err != nil || r.Status != Stopped {
				t.Fatalf("after Stop: got %s, %v", r.Status, r.Err)
			}
		}
		for i, r := range waitKilled() {
			if peer, ok := errors.AsType[*PeerError](r.Err); r.Err == nil || i != victim && (!ok || peer.Party != victim) {
				t.Fatalf("party %d, after %d was stopped: got %v", i, victim, r.Err)
			}
		}
	}
	goroutines, actors, subscribers := goleak.IgnoreCurrent(), h.actors(), h.EventStream.Length()
	settled := func() int64 {
		for deadline := time.Now().Add(patience); h.actors() != actors; time.Sleep(time.Millisecond) {
			if time.Now().After(deadline) {
				t.Fatalf("%d actors, from %d", h.actors(), actors)
			}
		}
		goleak.VerifyNone(t, goroutines)
		h.mu.Lock()
		defer h.mu.Unlock()
		h.log = bytes.Buffer{}
		return liveHeap()
	}
	// Some tables are made on first use: ours, and each of the 32,768 in the library's registry.
	wave(1 << 32)
	for i := range 300_000 {
		pid, _ := h.ProcessRegistry.Add(h.DeadLetter, fmt.Sprint(i))
		h.ProcessRegistry.Remove(pid)
	}
	before := settled()
	for seed := range runs(40) {
		wave(seed)
	}
	grown := settled() - before
	t.Logf("the heap grew by %d bytes", grown)
	if grown > 256<<10 || h.EventStream.Length() != subscribers || h.IsStopped() {
		t.Errorf("%d more bytes, %d more subscribers, system stopped: %t", grown, h.EventStream.Length()-subscribers, h.IsStopped())
	}
	runtime.KeepAlive(endless)
}

func TestHostGetsProgressAndLogsButNoSecret(t *testing.T) {
	h := newHost()
	parties, _ := mustSplit(t, denseProblem(4, 3), Options{StateDir: t.TempDir()})
	h.run(t, parties)
	h.run(t, parties)
	if !strings.Contains(h.logged(), "resuming from a checkpoint") {
		t.Errorf("the host's log has only %q", h.logged())
	}

	parties, _ = mustSplit(t, denseProblem(4, 3), Options{})
	var pids []*actor.PID
	for _, p := range parties {
		pid, _ := p.Spawn(h.Root, "")
		pids = append(pids, pid)
	}
	reports := make(chan string, 1024)
	h.EventStream.Subscribe(func(event any) {
		if letter, ok := event.(*actor.DeadLetterEvent); ok && letter.PID.GetId() == "gone" {
			reports <- fmt.Sprintf("%T", letter.Message)
		}
	})
	for _, pid := range pids {
		h.Root.Send(pid, &Start{Peers: pids, ReportTo: h.NewLocalPID("gone")})
	}
	seen := map[string]int{}
	for seen["*actors.PartyResult"] < len(pids) {
		seen[<-reports]++
	}
	if log := h.logged(); seen["*actors.Progress"] < len(pids) || !strings.Contains(log, "Comparisons:") || strings.Contains(log, "Values:") {
		t.Errorf("got %v, and the log %q; want progress in it but no result", seen, log)
	}
}

func TestMisuseGetsAnError(t *testing.T) {
	h := newHost()
	parties, _ := mustSplit(t, denseProblem(3, 2), Options{StateDir: t.TempDir()})
	for want, peers := range map[string]func(own *actor.PID) []*actor.PID{
		"the peers do not fit":  func(own *actor.PID) []*actor.PID { return []*actor.PID{own} },
		`no PID for party "a1"`: func(own *actor.PID) []*actor.PID { return []*actor.PID{own, nil, nil} },
		`party "a1" failed`: func(own *actor.PID) []*actor.PID {
			return []*actor.PID{own, h.NewLocalPID("absent"), h.NewLocalPID("missing")}
		},
	} {
		pid, err := parties[0].Spawn(h.Root, "") // each failure has released the directory
		if err != nil {
			t.Fatal(err)
		}
		reply, err := h.Root.RequestFuture(pid, &Start{Peers: peers(pid)}, patience).Result()
		if r, ok := reply.(*PartyResult); !ok || r.Err == nil || !strings.Contains(r.Err.Error(), want) {
			t.Errorf("got %+v, %v; want %q", reply, err, want)
		}
	}
	if _, err := (Party{}).Spawn(h.Root, ""); !errors.As(err, new(*OptionError)) {
		t.Errorf("an empty party: got %v", err)
	}
}

func TestRevealedTotalIsTheTrueOne(t *testing.T) {
	h := newHost()
	for seed := range runs(100) {
		random := rand.New(rand.NewPCG(seed, 3))
		p := []func(*rand.Rand) *dcop.Problem{binaryProblem, generalProblem, generalProblem}[seed%3](random)
		options := Options{Protocol: randomProtocol(random, p)}
		options.RevealTotal = seed%10 != 0
		attempts := 1
		if seed%4 == 1 {
			options.StateDir, attempts = t.TempDir(), 2
		}
		parties, order := mustSplit(t, p, options)
		want, feasible := bruteForce(p)
		for attempt := range attempts {
			results := h.run(t, parties)
			result, err := Merge(results, order)
			wantOptimum(t, p, result, err)
			if attempt > 0 && result.Stats.ResumedRounds != result.Stats.Rounds {
				t.Fatalf("seed %d: a finished search went on: %+v", seed, result.Stats)
			}
			for _, r := range results {
				if (r.Total != nil) != (feasible && options.RevealTotal) || r.Total != nil && *r.Total != want {
					t.Fatalf("seed %d, attempt %d: party %d has the total %v, want %d", seed, attempt, r.Party, r.Total, want)
				}
			}
		}
	}
}
