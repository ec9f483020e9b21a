package party

import (
	"sync/atomic"
	"time"

	"github.com/pcsyncbb/pcsyncbb/actors/internal/machine"
	"github.com/pcsyncbb/pcsyncbb/messages"
)

// meter measures one kind of a party's work, online or offline, in nanoseconds.
type meter struct {
	// busy is the time spent in handlers.
	busy atomic.Int64
	// clock is simulated time: what the party's work would have taken with a core of its own
	// and a network without delay. It runs while the party works, and jumps forward to the
	// sender's clock when the party uses a message.
	clock atomic.Int64
}

// stopwatch puts one actor's time on a meter.
type stopwatch struct {
	meter *meter
	since time.Duration
}

// epoch makes stopwatches read only the monotonic clock.
var epoch = time.Now()

func (w *stopwatch) metered(work func() error) error {
	defer machine.Redact()
	w.since = time.Since(epoch)
	err := work()
	w.lap()
	return err
}

// lap books the time since the last lap, and returns the clock.
func (w *stopwatch) lap() int64 {
	now := time.Since(epoch)
	spent := int64(now - w.since)
	w.since = now
	w.meter.busy.Add(spent)
	return w.meter.clock.Add(spent)
}

// stamp returns the clock to send with a message. It shows timing, so it is for experiments only.
func (s *Actor) stamp() int64 {
	if !s.Simulate {
		return 0
	}
	return s.lap()
}

// Use notes that what follows depends on a message.
func (s *Actor) Use(m messages.Message) {
	if !s.Simulate {
		return
	}
	sent := m.GetHeader().GetClock()
	for now := s.lap(); now < sent && !s.meter.clock.CompareAndSwap(now, sent); {
		now = s.meter.clock.Load()
	}
}

func (s *Actor) simulated(m *meter) time.Duration {
	if !s.Simulate {
		return 0
	}
	return time.Duration(m.clock.Load())
}
