// Package oblivious runs an algorithm on secret bits among real parties: it takes their inputs,
// feeds the engine, and opens the answer.
//
// The first parties compute, and the rest are guests, who only give inputs and get their values.
// The first party leads: it announces public plans, and it alone decides that a run stops.
//
// # Security
//
// Every opening is a call of Session.open, from Reveal or from conclude. Messages follow from public
// values, from what has been opened, and from the moment of a stop.
package oblivious

import (
	"cmp"
	"errors"
	"fmt"
	"slices"

	"github.com/asynkron/protoactor-go/actor"

	"github.com/pcsyncbb/pcsyncbb/actors/internal/algorithm"
	"github.com/pcsyncbb/pcsyncbb/actors/internal/machine"
	"github.com/pcsyncbb/pcsyncbb/actors/internal/party"
	"github.com/pcsyncbb/pcsyncbb/actors/internal/run"
	"github.com/pcsyncbb/pcsyncbb/crypto/prg"
	"github.com/pcsyncbb/pcsyncbb/dcop"
	"github.com/pcsyncbb/pcsyncbb/internal/crypto/secret"
	"github.com/pcsyncbb/pcsyncbb/messages"
)

// Leader is the party that leads.
const Leader = 0

// Session is one party's side of a run.
type Session struct {
	Public   *dcop.Public
	Settings algorithm.Settings
	Committee
	Self int
	// Tables are this party's own, sorted by scope.
	Tables []Table
	// Learned goes into the outcome.
	Learned run.Learned
	// Inexact is set by a body whose answer proves nothing.
	Inexact bool
	// Random is this party's own secret.
	Random *prg.Stream

	// body returns the answer, which at a guest is empty.
	body    func(*Session) (Answer, error)
	port    party.Port
	sharing secret.Sharing
	pools   []*pool
	maker   *actor.PID
	paused  *saved
	pace
}

// NewProgram checks a party's tables, and returns the program that runs body.
func NewProgram(in algorithm.Input, body func(*Session) (Answer, error)) (party.Program, error) {
	tables, err := Prepare(in.View, in.Merged, in.Private)
	if err = cmp.Or(err, takes(in.View, in.Settings)); err != nil {
		return nil, err
	}
	return &Session{
		Public: &in.View.Public, Settings: in.Settings, Committee: NewCommittee(in.View.Public, in.Settings),
		Self: in.View.Party, Tables: tables, body: body,
	}, nil
}

// Computes reports whether this party is one of the committee.
func (s *Session) Computes() bool { return s.Self < s.Size() }

// Run implements party.Program.
func (s *Session) Run(port party.Port, random *prg.Stream) (out run.Outcome, err error) {
	s.port = port
	s.Random = random
	if err := s.connect(random); err != nil {
		return out, err
	}
	answer, resumed, err := s.restore()
	if err == nil && !resumed {
		answer, err = s.body(s)
	}
	if err == nil {
		err = s.commit(answer, resumed)
	}
	if err == nil {
		out, err = s.conclude(answer)
	}
	if errors.Is(err, algorithm.ErrRefused) {
		// All parties come to the same refusal. One that left at once would look lost to a slower one.
		_ = port.Farewell(true, func(int, messages.Message) error { return nil })
	}
	if out.Counts, out.Learned = s.counts, s.Learned; err != nil && !errors.Is(err, run.ErrStopped) {
		return out, err
	}
	return out, port.Farewell(err == nil, func(int, messages.Message) error { return nil })
}

// connect starts the back end, and the child that makes its material.
func (s *Session) connect(random *prg.Stream) (err error) {
	online := party.NewLink(s.port.Actor, func(phase messages.Phase, data []byte) *messages.BitsStep {
		return &messages.BitsStep{Phase: phase, Data: data}
	}, s.next)
	for kind, stock := range s.scheme().stocks() {
		s.pools = append(s.pools, &pool{session: s, kind: kind, stock: stock})
	}
	s.sharing = s.scheme().sharing(online, s.port.Keys(), random, s.pools)
	if s.Computes() {
		err = s.startMaker()
	}
	s.port.Route(func(m messages.Message) *actor.PID {
		if _, offline := m.(*messages.MaterialStep); offline {
			return s.maker
		}
		s.overhear(m)
		return nil
	})
	return err
}

// Blame says that a party's last message was not what the protocol expects.
func (s *Session) Blame(from int) error { return s.port.Blame(from, machine.ErrUnexpected) }

// Notice gives the operator a sentence.
func (s *Session) Notice(sentence string) { s.port.Notice(sentence) }

// Send gives another party lists of public numbers.
func (s *Session) Send(to int, lists [][]int) {
	m := &messages.Lists{}
	for _, list := range lists {
		m.Lengths = append(m.Lengths, uint32(len(list)))
		for _, value := range list {
			m.Values = append(m.Values, int64(value))
		}
	}
	s.port.Send(to, m)
}

// Recv waits for what a party gave to Send. Every number is from 0 up to below limit.
func (s *Session) Recv(from, limit int) (lists [][]int, err error) {
	m, err := expect[*messages.Lists](s, from)
	if err != nil {
		return nil, err
	}
	rest := m.GetValues()
	for _, length := range m.GetLengths() {
		if int(length) > len(rest) {
			return nil, s.Blame(from)
		}
		list := make([]int, length)
		for i, value := range rest[:length] {
			if list[i] = int(value); value < 0 || list[i] >= limit {
				return nil, s.Blame(from)
			}
		}
		lists, rest = append(lists, list), rest[length:]
	}
	return lists, nil
}

func expect[M messages.Message](s *Session, from int) (M, error) {
	m, err := s.next(from)
	typed, ok := m.(M)
	if err == nil && !ok {
		err = s.Blame(from)
	}
	return typed, err
}

// Input shares this party's bits. A computing party gives the length of each party's, and gets its share of them.
func (s *Session) Input(own []byte, lanes func() []int) ([]secret.Bits, error) {
	if !s.Computes() {
		return s.sharing.Input(own, nil)
	}
	return s.sharing.Input(own, lanes())
}

// Compute runs a circuit, if this party computes.
func (s *Session) Compute(circuit func(*secret.Engine)) error {
	if !s.Computes() {
		return nil
	}
	before := s.counts
	_, err := secret.Run(s.sharing, func(w secret.Work) error {
		s.advance(before.Gates+w.Gates, before.Rounds+w.Layers)
		return nil
	}, circuit)
	return err
}

// Reveal opens bits to all parties. A guest has no share of them, and gives only their number.
func (s *Session) Reveal(bits secret.Bits, lanes int) ([]byte, error) {
	return s.open(lanes, func() []secret.Bits { return slices.Repeat([]secret.Bits{bits}, s.Parties) })
}

// open returns this party's own bits. Only a computing party calls shares, for those of each party.
func (s *Session) open(lanes int, shares func() []secret.Bits) ([]byte, error) {
	var all []secret.Bits
	if s.Computes() {
		all = shares()
	}
	opened, err := s.sharing.Open(lanes, all)
	if err == nil && slices.ContainsFunc(opened, func(bit byte) bool { return bit > 1 }) {
		err = errGarbled
	}
	return opened, err
}

var errGarbled = errors.New("the opened shares do not fit together; some party did not follow the protocol")

// conclude opens whether the answer is feasible, and only if it is, each party's part.
func (s *Session) conclude(answer Answer) (run.Outcome, error) {
	out, total := run.Outcome{Complete: !s.halted, Inexact: s.Inexact}, s.Settings.RevealTotal
	var feasible secret.Bits
	if s.Computes() {
		feasible = answer.Feasible()
	}
	opened, err := s.Reveal(feasible, 1)
	if err != nil || opened[0] == 0 {
		return out, err
	}
	opened, err = s.open(partLanes(s.Public, total, s.Self), func() []secret.Bits { return answer.Parts(s.Public, total) })
	if err != nil {
		return out, err
	}
	var ok bool
	if out.Values, out.Total, ok = ReadPart(s.Public, total, s.Self, opened); !ok {
		return out, fmt.Errorf("a value is out of range: %w", errGarbled)
	}
	return out, nil
}
