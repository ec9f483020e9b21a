// Package party is the root of one party's actor tree: the agent, which is the party's one address.
// It meets the other parties, and then runs a Program, which may spawn actors of its own.
//
// A party shares nothing with another but messages. No actor is ever restarted, because that
// could use one-time randomness twice.
package party

import (
	"errors"
	"fmt"
	"io"
	"sync/atomic"
	"time"

	"github.com/asynkron/protoactor-go/actor"

	"github.com/pcsyncbb/pcsyncbb/actors/internal/crosscheck"
	"github.com/pcsyncbb/pcsyncbb/actors/internal/run"
	"github.com/pcsyncbb/pcsyncbb/actors/internal/state"
	"github.com/pcsyncbb/pcsyncbb/crypto/prg"
	"github.com/pcsyncbb/pcsyncbb/messages"
)

// Program is what an agent does once it has met its peers. random is secret, and its own.
type Program interface {
	Run(port Port, random *prg.Stream) (run.Outcome, error)
}

// Config is all that a party is given.
type Config struct {
	// Names lists the parties, and Self is this one's position.
	Names []string
	Self  int
	// Algorithm names the program, for the result.
	Algorithm string
	// Threshold is the most parties that may collude, and Bits the width of the program's numbers.
	Threshold, Bits int
	// Hubs, if not zero, links only the pairs with one of the first Hubs parties. There is then no
	// vote, and there must be no Facts and no State.
	Hubs int
	// Settings is a digest of everything that the parties must agree on.
	Settings []byte
	// Facts, if set, are compared with the other parties' before the run. It is set at all, or at none.
	Facts *crosscheck.Facts
	// Program is nil if this party's input breaks the public bounds. Refusal then says how.
	Program Program
	Refusal error
	// State, if set, keeps the checkpoints. The agent closes it.
	State *state.Dir
	// Problem is a digest of all that this party's checkpoints depend on.
	Problem []byte
	// Latency delays every message from another party.
	Latency time.Duration
	// Simulate has messages carry the clocks of simulated time.
	Simulate bool
	// Halt, once set, ends this party at once and with no goodbye. It may be nil.
	Halt *atomic.Bool
	// Random is crypto/rand.Reader, except in tests. It must be safe for concurrent use.
	Random io.Reader
	// Network, if set, is given each message to another party. It must call deliver later,
	// and keep the order of the messages to each party.
	Network func(from, to int, m messages.Message, deliver func())
}

// Reporter is told how a run goes, from inside the agent's mailbox.
type Reporter interface {
	// Progress is called a few times a second. pool is the material that is ready for use.
	Progress(ctx actor.Context, counts run.Counts, pool int)
	// Notice gives a sentence for the operator.
	Notice(ctx actor.Context, sentence string)
	// Done is called once. The agent then stops itself.
	Done(ctx actor.Context, report Report)
}

// Report is how a run ended at one party.
type Report struct {
	run.Outcome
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
	Local
	err error
}

// common is what the actors of one party have in common: its settings, its lines to the other
// parties, and its meters. It holds no protocol state.
type common struct {
	Config
	root  *actor.RootContext
	agent *actor.PID
	run   uint64
	// lines has one for each party up to the last that this one is linked with.
	lines []line

	messages, bytes atomic.Int64
	offline, online meter
	pool            atomic.Int64
}

func (c *common) halted() bool { return c.Halt != nil && c.Halt.Load() }
