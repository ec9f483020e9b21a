// Package party is the actor tree of one party:
//
//	agent                  runs the search, and is the party's one address
//	├── comparator         the online phase of comparisons
//	└── offline            supervises precomputation, in step with its peers
//	    ├── garbler-N      builds batch N of comparator material
//	    ├── circuits       the pool of that material
//	    └── transfers      the pool of random oblivious transfers, or of Paillier's random factors
//
// A party shares nothing with another but messages. No actor is ever restarted, because that
// could use one-time randomness twice. A failed garbler's batch is retired and a new one
// ordered; any other failure ends the run.
package party

import (
	"errors"
	"fmt"
	"io"
	"iter"
	"sync/atomic"
	"time"

	"github.com/asynkron/protoactor-go/actor"

	"github.com/pcsyncbb/pcsyncbb/actors/internal/baseline"
	"github.com/pcsyncbb/pcsyncbb/actors/internal/crosscheck"
	"github.com/pcsyncbb/pcsyncbb/actors/internal/search"
	"github.com/pcsyncbb/pcsyncbb/actors/internal/state"
	"github.com/pcsyncbb/pcsyncbb/crypto/compare"
	"github.com/pcsyncbb/pcsyncbb/crypto/prg"
	"github.com/pcsyncbb/pcsyncbb/messages"
)

// Program is what an agent does once it has met its peers: a search, or a benchmark.
type Program interface {
	Needs() []search.Need
	Run(port search.Port, random *prg.Stream) (search.Outcome, error)
}

// Config is all that a party is given.
type Config struct {
	// Names lists the parties, and Self is this one's position.
	Names      []string
	Self       int
	Comparator compare.Config
	// Paillier fills the pool of transfers with random factors instead.
	Paillier bool
	// Settings is a digest of everything that the parties must agree on.
	Settings []byte
	// Facts, if set, are compared with the other parties' before the run. It is set at all, or at none.
	Facts *crosscheck.Facts
	// Program is nil if this party's input breaks the public bounds. Refusal then says how.
	Program Program
	Refusal error
	// Baseline, if set, runs in place of Program, with no comparator and no pools.
	Baseline *baseline.Program
	// State, if set, keeps the checkpoints. The agent closes it.
	State *state.Dir
	// Problem is a digest of all that this party's checkpoints depend on.
	Problem []byte
	// Latency delays every message from another party.
	Latency time.Duration
	// Simulate has messages carry the clocks of simulated time.
	Simulate bool
	// Comparisons, if known, keeps the pool from making more material than that.
	Comparisons int64
	// Halt, once set, ends this party at once and with no goodbye. It may be nil.
	Halt *atomic.Bool
	// Random is crypto/rand.Reader, except in tests. It must be safe for concurrent use.
	Random io.Reader
	// Network, if set, is given each message to another party. It must call deliver later,
	// and keep the order of the messages to each party.
	Network func(from, to int, m messages.Message, deliver func())
}

// local marks messages that stay inside one process. They may hold secrets, so
// Proto.Actor must not log them as dead letters.
type local struct{}

func (local) IgnoreDeadLetterLogging() {}

// Reporter is told how a run goes, from inside the agent's mailbox.
type Reporter interface {
	// Progress is called a few times a second. pool is the material that is ready for use.
	Progress(ctx actor.Context, counts search.Counts, pool int)
	// Notice gives a sentence for the operator.
	Notice(ctx actor.Context, sentence string)
	// Done is called once. The agent then stops itself.
	Done(ctx actor.Context, report Report)
}

// Report is how a run ended at one party.
type Report struct {
	search.Outcome
	// Resumed is the number of rounds in the checkpoint that the run began from.
	Resumed                           int64
	Messages, Bytes                   int64
	Offline, Online                   time.Duration
	SimulatedOffline, SimulatedOnline time.Duration
	Err                               error
}

// PeerError says that a run ended because of another party.
type PeerError struct {
	Party int
	Name  string
	// Witness names the party that first missed it, unless that is this one.
	Witness string
}

func (e *PeerError) Error() string {
	if e.Witness != "" {
		return fmt.Sprintf("party %q failed, or its messages no longer arrive at %q", e.Name, e.Witness)
	}
	return fmt.Sprintf("party %q failed, or its messages no longer arrive", e.Name)
}

// ErrVeto says that some party would not start. Which one, and why, is its secret.
var ErrVeto = errors.New("the run stopped before the search, because some party's own checks failed")

// ErrHalted ends a party whose Config.Halt was set.
var ErrHalted = errors.New("the party was halted")

// failure tells the agent that one of its descendants cannot go on.
type failure struct {
	local
	err error
}

// common is what the actors of one party have in common: its settings, its lines to the other
// parties, and its meters. It holds no protocol state.
type common struct {
	Config
	root  *actor.RootContext
	agent *actor.PID
	run   uint64
	lines []line

	messages, bytes atomic.Int64
	offline, online meter
	pool            atomic.Int64
}

// self is one actor's hold on its party.
type self struct {
	*common
	stopwatch
}

func (c *common) halted() bool { return c.Halt != nil && c.Halt.Load() }

// child returns the hold of a new actor, whose time goes on the given meter.
func (s *self) child(m *meter) *self { return &self{common: s.common, stopwatch: stopwatch{meter: m}} }

// peers lists the other parties.
func (s *self) peers() iter.Seq[int] {
	return func(yield func(int) bool) {
		for peer := range s.Names {
			if peer != s.Self && !yield(peer) {
				return
			}
		}
	}
}

// broadcast sends each other party a message of its own.
func (s *self) broadcast(message func() messages.Message) {
	for peer := range s.peers() {
		s.send(peer, message())
	}
}

// blame names the sender of a bad message.
func (s *self) blame(peer int, err error) error {
	return fmt.Errorf("message from %q: %w", s.Names[peer], err)
}

func sender(m messages.Message) int { return int(m.GetHeader().GetFrom()) }

// StopOnFailure is the strategy of every supervisor here.
var StopOnFailure = actor.NewOneForOneStrategy(0, 0, func(any) actor.Directive { return actor.StopDirective })

// spawn starts the actor that has this hold, as a child of ctx. An error from it ends the run.
func (s *self) spawn(ctx actor.Context, name string, receive func(actor.Context) error) (*actor.PID, error) {
	return ctx.SpawnNamed(actor.PropsFromFunc(func(ctx actor.Context) {
		if _, stopping := ctx.Message().(*actor.Stopping); s.halted() && !stopping {
			return
		}
		if err := s.metered(func() error { return receive(ctx) }); err != nil {
			ctx.Send(s.agent, &failure{err: err})
		}
	}, actor.WithSupervisor(StopOnFailure)), name)
}
