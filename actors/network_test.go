package actors

import (
	"math/rand/v2"
	"runtime"
	"sync"

	"github.com/asynkron/protoactor-go/actor"

	"github.com/pcsyncbb/pcsyncbb/actors/internal/party"
	"github.com/pcsyncbb/pcsyncbb/messages"
)

// shuffler is a network that keeps the order within each pair of sender and receiver, and no
// other. It favours the newest messages, so that some pairs fall far behind.
type shuffler struct {
	mu     sync.Mutex
	queues map[[2]int][]func()
	busy   [][2]int
	wake   chan struct{}
	done   chan struct{}
}

func newShuffler(seed uint64) *shuffler {
	s := &shuffler{queues: map[[2]int][]func(){}, wake: make(chan struct{}, 1), done: make(chan struct{})}
	go func() {
		random := rand.New(rand.NewPCG(seed, 0))
		for {
			if deliver := s.next(random); deliver != nil {
				deliver()
				runtime.Gosched()
				continue
			}
			select {
			case <-s.wake:
			case <-s.done:
				return
			}
		}
	}()
	return s
}

func (s *shuffler) next(random *rand.Rand) func() {
	s.mu.Lock()
	defer s.mu.Unlock()
	if len(s.busy) == 0 {
		return nil
	}
	at := len(s.busy) - 1 // the newest first: the pairs that have waited go on waiting
	if random.IntN(4) == 0 {
		at = random.IntN(len(s.busy))
	}
	pair := s.busy[at]
	deliver := s.queues[pair][0]
	if s.queues[pair] = s.queues[pair][1:]; len(s.queues[pair]) == 0 {
		s.busy = append(s.busy[:at], s.busy[at+1:]...)
	}
	return deliver
}

func (s *shuffler) send(from, to int, _ messages.Message, deliver func()) {
	s.mu.Lock()
	pair := [2]int{from, to}
	if s.queues[pair] = append(s.queues[pair], deliver); len(s.queues[pair]) == 1 {
		s.busy = append(s.busy, pair)
	}
	s.mu.Unlock()
	select {
	case s.wake <- struct{}{}:
	default:
	}
}

func (s *shuffler) hooks() hooks {
	return hooks{configure: func(_ *actor.ActorSystem, c *party.Config) { c.Network = s.send }}
}

func (s *shuffler) close() { close(s.done) }

// tap shows each message to see, one at a time, and delivers it unless see returns false.
func tap(see func(system *actor.ActorSystem, from, to int, m messages.Message) bool) hooks {
	var mu sync.Mutex
	return hooks{configure: func(system *actor.ActorSystem, c *party.Config) {
		c.Network = func(from, to int, m messages.Message, deliver func()) {
			mu.Lock()
			defer mu.Unlock()
			if see(system, from, to, m) {
				deliver()
			}
		}
	}}
}

// then passes the messages that h lets through on to next.
func (h hooks) then(next hooks) hooks {
	return hooks{configure: func(system *actor.ActorSystem, c *party.Config) {
		h.configure(system, c)
		first := c.Network
		next.configure(system, c)
		second := c.Network
		c.Network = func(from, to int, m messages.Message, deliver func()) {
			first(from, to, m, func() { second(from, to, m, deliver) })
		}
	}}
}
