// Package party is the actor tree of one party:
//
//	agent                  runs the search, and is the party's one address
//	├── comparator         the online phase of comparisons
//	└── offline            supervises precomputation, in step with its peers
//	    ├── garbler-N      builds batch N of comparator material
//	    ├── circuits       the pool of that material
//	    └── transfers      the pool of random oblivious transfers
//
// A party shares nothing with another but messages. No actor is ever restarted, because that
// could use one-time randomness twice. A failed garbler's batch is retired and a new one
// ordered; any other failure ends the run.
package party

import (
	"fmt"
	"io"
	"sync"
	"sync/atomic"
	"time"

	"github.com/asynkron/protoactor-go/actor"
	"google.golang.org/protobuf/proto"

	"github.com/pcsyncbb/pcsyncbb/actors/internal/machine"
	"github.com/pcsyncbb/pcsyncbb/actors/internal/search"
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
	Names []string
	Self  int
	// Run tells this run's messages from those of any other.
	Run        uint64
	Comparator compare.Config
	// Settings is a digest of everything that the parties must agree on.
	Settings []byte
	Program  Program
	// Comparisons, if known, keeps the pool from making more material than that.
	Comparisons int64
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

// Start begins the run. Every peer's agent must exist by now.
type Start struct {
	local
	// Peers holds every party's agent, this one's included.
	Peers []*actor.PID
	// Reporter gets Progress a few times a second, and then one Done.
	Reporter *actor.PID
}

// Stop ends the run early at all parties, with the best assignment so far.
type Stop struct{ local }

// Progress is a snapshot of the run.
type Progress struct {
	local
	Party int
	search.Counts
	Pool int
}

// Done is a party's report. The agent then stops itself.
type Done struct {
	local
	Party int
	search.Outcome
	Messages, Bytes int64
	Offline, Online time.Duration
	Err             error
}

// PeerError says that a run ended because of another party.
type PeerError struct {
	Party int
	Name  string
}

func (e *PeerError) Error() string {
	return fmt.Sprintf("the run ended because party %q failed or went away", e.Name)
}

// failure tells the agent that one of its descendants cannot go on.
type failure struct {
	local
	err error
}

// self is what the actors of one party have in common: its settings, its lines to the other
// parties, and its meters. It holds no protocol state.
type self struct {
	Config
	root  *actor.RootContext
	agent *actor.PID
	lines []line

	messages, bytes atomic.Int64
	offline, online atomic.Int64 // nanoseconds in handlers
	pool            atomic.Int64
}

// line numbers the messages to one peer.
type line struct {
	sync.Mutex
	pid  *actor.PID
	sent uint64
}

// send gives a message away to another party's agent.
func (s *self) send(to int, m messages.Message) {
	l := &s.lines[to]
	l.Lock()
	defer l.Unlock()
	l.sent++
	m.SetHeader(&messages.Header{Run: s.Run, From: uint32(s.Self), Step: l.sent})
	s.messages.Add(1)
	s.bytes.Add(int64(proto.Size(m)))
	if s.Network != nil {
		s.Network(s.Self, to, m, func() { s.root.RequestWithCustomSender(l.pid, m, s.agent) })
		return
	}
	s.root.RequestWithCustomSender(l.pid, m, s.agent)
}

// broadcast sends each other party a message of its own.
func (s *self) broadcast(message func() messages.Message) {
	for peer := range s.Names {
		if peer != s.Self {
			s.send(peer, message())
		}
	}
}

// blame names the sender of a bad message.
func (s *self) blame(peer int, err error) error {
	return fmt.Errorf("message from %q: %w", s.Names[peer], err)
}

func sender(m messages.Message) int { return int(m.GetHeader().GetFrom()) }

// stopOnFailure is the strategy of every supervisor here.
var stopOnFailure = actor.NewOneForOneStrategy(0, 0, func(any) actor.Directive { return actor.StopDirective })

// spawn starts a child. Its time goes on the meter, and an error from it ends the run.
func (s *self) spawn(ctx actor.Context, name string, meter *atomic.Int64, receive func(actor.Context) error) (*actor.PID, error) {
	return ctx.SpawnNamed(actor.PropsFromFunc(func(ctx actor.Context) {
		if err := metered(ctx, meter, receive); err != nil {
			ctx.Send(s.agent, &failure{err: err})
		}
	}, actor.WithSupervisor(stopOnFailure)), name)
}

func metered(ctx actor.Context, meter *atomic.Int64, receive func(actor.Context) error) error {
	defer machine.Redact()
	start := time.Since(epoch)
	err := receive(ctx)
	meter.Add(int64(time.Since(epoch) - start))
	return err
}

// epoch makes the meters read only the monotonic clock.
var epoch = time.Now()
