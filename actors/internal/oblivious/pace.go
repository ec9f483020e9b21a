package oblivious

import (
	"math"
	"slices"

	"github.com/pcsyncbb/pcsyncbb/actors/internal/run"
	"github.com/pcsyncbb/pcsyncbb/messages"
)

// gatesPerLayer weighs a layer's messages against gates, in a run's progress.
const gatesPerLayer = 1500

// pace is how far a run has come, and whether it is to stop.
//
// A party that is told to stop asks the leader. The leader says goodbye, which stops the others, unless
// it has committed the run to its answer. So either all parties get their values, or none does.
type pace struct {
	counts run.Counts
	// The leader tells the guests of the progress at every multiple of tick.
	tick int64
	// asked is set once this party has asked the leader to stop, or at the leader once another has.
	asked, stopped, committed bool
	// deferring is set once a stop is to open the best assignment so far, and halted once one has.
	deferring, halted bool
}

// overhear sees each message as it arrives, whatever this party is waiting for.
func (s *Session) overhear(m messages.Message) {
	switch m.(type) {
	case *messages.StopRequest:
		s.asked = s.asked || s.Self == Leader
	case *messages.Stop:
		s.stopped = true
	}
}

// stopWanted is for the leader.
func (s *Session) stopWanted() bool { return s.asked || s.port.StopAsked() }

// await waits until ready holds, or gives run.ErrStopped.
func (s *Session) await(ready func() bool) error {
	for {
		wanted := func() bool {
			if s.Self == Leader {
				return !s.committed && !s.deferring && s.stopWanted()
			}
			return !s.committed && !s.asked && s.port.StopAsked()
		}
		if err := s.port.Await(func() bool { return s.stopped || wanted() || ready() }); err != nil {
			return err
		}
		switch {
		case s.stopped || wanted() && s.Self == Leader:
			return run.ErrStopped
		case !wanted():
			return nil
		}
		s.asked = true
		s.port.Send(Leader, &messages.StopRequest{})
	}
}

// next waits for a party's next message, past those that may come at any time.
func (s *Session) next(from int) (messages.Message, error) {
	for {
		if !s.port.Ready(from) {
			if err := s.await(func() bool { return s.port.Ready(from) }); err != nil {
				return nil, err
			}
		}
		m, err := s.port.Drain(from)
		switch m := m.(type) {
		case *messages.StopRequest:
			continue
		case *messages.Stop: // it was there before this party began to wait
			return nil, run.ErrStopped
		case *messages.Pace:
			if from == Leader && m.GetStage() == messages.Stage_STAGE_UNSPECIFIED {
				s.advance(m.GetGates(), m.GetLayers())
				continue
			}
		}
		return m, err
	}
}

// advance notes the work so far.
func (s *Session) advance(gates, layers int64) {
	before, done := s.counts.Gates+gatesPerLayer*s.counts.Rounds, gates+gatesPerLayer*layers
	s.counts.Gates, s.counts.Rounds, s.counts.Work.Done = gates, layers, min(done, s.counts.Work.Total)
	if s.Self == Leader && s.tick > 0 && done/s.tick > before/s.tick {
		for guest := s.Size(); guest < s.Parties; guest++ {
			s.port.Send(guest, &messages.Pace{Gates: gates, Layers: layers})
		}
	}
	s.port.Progress(s.counts)
}

// Forecast is what the leader works out of a run, from public values.
type Forecast struct {
	// Width is that of the graph.
	Width int
	Load  Load
	// Plan holds any other public numbers of the algorithm's.
	Plan []int
	// Preliminary is set if another forecast follows this load. The caller of Announce sets it.
	Preliminary bool
}

// Announce has the leader alone call forecast, and gives all parties the result.
func (s *Session) Announce(forecast func() Forecast) (Forecast, error) {
	var lists [][]int
	if s.Self == Leader {
		f := forecast()
		lists = [][]int{{f.Width}, f.Plan}
		for _, figure := range f.Load.figures() {
			lists[0] = append(lists[0], int(min(*figure, 1<<60)))
		}
		for peer := range s.port.Peers() {
			s.Send(peer, lists)
		}
	} else if received, err := s.Recv(Leader, math.MaxInt); err != nil {
		return Forecast{}, err
	} else if lists = received; len(lists) != 2 || len(lists[0]) != 1+len(new(Load).figures()) {
		return Forecast{}, s.Blame(Leader)
	}
	f := Forecast{Width: lists[0][0], Plan: lists[1]}
	for i, figure := range f.Load.figures() {
		*figure = float64(lists[0][1+i])
	}
	return f, nil
}

// figures lists the fields in the order in which they are announced.
func (l *Load) figures() []*float64 {
	return []*float64{&l.Gates, &l.Products, &l.Layers, &l.Vectors, &l.Inputs, &l.Held, &l.Rows, &l.RowProducts}
}

// Begin says that a forecast's load lies ahead. Its material is made from now on, and progress is measured against it.
func (s *Session) Begin(f Forecast) {
	const ticksPerSecond = 2
	l := f.Load
	s.Learned.Width = f.Width
	work := min(l.Gates+float64(gatesPerLayer*l.Layers), 1<<60)
	s.counts.Work.Total = s.counts.Gates + gatesPerLayer*s.counts.Rounds + int64(work)
	s.tick = int64(work/(1+float64(ticksPerSecond*s.Cost(l).Seconds))) + 1
	if s.Computes() {
		for kind, units := range s.scheme().demand(l) {
			s.pools[kind].expect(int(min(units, 1<<60)))
		}
	}
	s.advance(s.counts.Gates, s.counts.Rounds)
}

// stage has the leader tell all others that the run has reached a stage, and with what counts.
func (s *Session) stage(stage messages.Stage) error {
	if s.Self == Leader {
		s.declare(stage, s.Parties)
		return nil
	}
	_, err := s.hear(stage)
	return err
}

// declare is the leader's. It tells the parties before some position.
func (s *Session) declare(stage messages.Stage, parties int) {
	for party := 1; party < parties; party++ {
		s.port.Send(party, &messages.Pace{Stage: stage, Gates: s.counts.Gates, Layers: s.counts.Rounds})
	}
}

// hear waits for the leader to declare one of some stages.
func (s *Session) hear(stages ...messages.Stage) (messages.Stage, error) {
	m, err := expect[*messages.Pace](s, Leader)
	if err != nil {
		return 0, err
	}
	if !slices.Contains(stages, m.GetStage()) || min(m.GetGates(), m.GetLayers()) < 0 {
		return 0, s.Blame(Leader)
	}
	s.advance(m.GetGates(), m.GetLayers())
	return m.GetStage(), nil
}
