package joint

import (
	"context"
	"crypto/sha256"
	"fmt"
	"net/url"
	"slices"
	"strings"

	"github.com/asynkron/protoactor-go/actor"

	"github.com/pcsyncbb/pcsyncbb/actors"
	"github.com/pcsyncbb/pcsyncbb/dcop"
)

const idPrefix = "pcsyncbb-joint/"

// IsParty reports whether an actor's id is of the kind that this package uses. It is for cluster.Guard.
func IsParty(id string) bool { return strings.HasPrefix(id, idPrefix) }

// Member is one party under some terms. Its methods are safe for concurrent use. They block, so
// an actor should call them from a goroutine.
type Member struct {
	// view has no tables.
	view     dcop.View
	levels   map[*variable]int
	protocol actors.Protocol

	root *actor.RootContext
	pid  *actor.PID
	// turn is full during a call of Solve, and stopped is closed once the actor has stopped.
	turn, stopped chan struct{}
}

// Join starts the actor of one party, whose name follows from Terms.Name and the party's.
// addresses gives each party's host, as its system's Address does; if it is nil, all are in this
// system. Start the remote first. The other parties need not exist yet.
func (t Terms) Join(system *actor.ActorSystem, party string, addresses map[string]string) (*Member, error) {
	t.Parties = slices.Clone(t.Parties)
	public, err := t.public()
	if err != nil {
		return nil, &actors.OptionError{Err: err}
	}
	peers, err := t.peers(system, party, addresses)
	if err != nil {
		return nil, &actors.OptionError{Err: err}
	}
	m := &Member{
		view: dcop.View{Public: public, Party: slices.Index(t.Parties, party)}, levels: map[*variable]int{}, protocol: t.Protocol,
		root: system.Root, turn: make(chan struct{}, 1), stopped: make(chan struct{}),
	}
	for level, v := range t.variables {
		m.levels[v] = level
	}
	if m.pid, err = system.Root.SpawnNamed(deskProps(t, m.view.Party, peers, m.stopped), peers[m.view.Party].GetId()); err != nil {
		return nil, &actors.OptionError{Err: fmt.Errorf("party %q cannot join: %w; close its other member, or give these terms another Name", party, err)}
	}
	return m, nil
}

// peers returns the PID of each party's member.
func (t Terms) peers(system *actor.ActorSystem, party string, addresses map[string]string) (peers []*actor.PID, err error) {
	if !slices.Contains(t.Parties, party) {
		return nil, fmt.Errorf("%q is not a party; use one of %q", party, t.Parties)
	}
	for _, name := range t.Parties {
		address := system.Address()
		if addresses != nil {
			address = addresses[name]
		}
		switch {
		case address == "":
			return nil, fmt.Errorf("party %q has no address; give one for every party", name)
		case name == party && address != system.Address():
			return nil, fmt.Errorf("party %q is listed at %q, but this system is at %q; start its remote at that address before Join", name, address, system.Address())
		}
		peers = append(peers, actor.NewPID(address, idPrefix+url.PathEscape(t.Name)+"/"+url.PathEscape(name)))
	}
	return peers, nil
}

// Solve waits until every party is in Solve with the same topic, and then finds this party's values.
// The topic, such as "week 12", keeps a late party's old costs out of a new decision. It is public,
// and may be empty or used again. Calls on one member take turns.
//
// If ctx ends first, the error matches ctx.Err(), and is a [*MissingError] if the run had not begun.
// Other errors are of the kinds that package actors lists. The member can solve again after any.
func (m *Member) Solve(ctx context.Context, topic string, constraints ...Constraint) (Answer, error) {
	view, err := m.viewOf(constraints)
	if err != nil {
		return Answer{}, &actors.OptionError{Err: err}
	}
	select {
	case m.turn <- struct{}{}:
		defer func() { <-m.turn }()
	case <-ctx.Done():
	}
	if err := ctx.Err(); err != nil {
		return Answer{}, err
	}
	digest := sha256.Sum256([]byte(topic))
	c := &call{party: actors.Party{View: view, Protocol: m.protocol}, topic: digest[:], done: make(chan struct{})}
	m.root.Send(m.pid, c)
	defer context.AfterFunc(ctx, func() { m.root.Send(m.pid, &cancel{call: c, cause: ctx.Err()}) })()
	select {
	case <-c.done:
	case <-m.stopped:
		return Answer{}, errClosed
	}
	if c.result.Err != nil {
		return Answer{}, c.result.Err
	}
	answer := Answer{Status: c.result.Status, Total: c.result.Total, Stats: c.result.Stats, positions: map[*variable]int{}}
	for v, level := range m.levels {
		if position, own := c.result.Values[level]; own {
			answer.positions[v] = position
		}
	}
	return answer, nil
}

// Close ends any call of Solve, whose error then matches context.Canceled, and stops the actor. It
// first gives the other parties up to 10 s to finish the last run, so that the process may then exit.
func (m *Member) Close() {
	m.root.Send(m.pid, &leave{})
	<-m.stopped
}

var errClosed = fmt.Errorf("the member is closed: %w", context.Canceled)

// MissingError says that the context ended while some parties had not come.
type MissingError struct {
	Parties []string
	// Err is the context's error.
	Err error
}

func (e *MissingError) Error() string {
	return fmt.Sprintf("%v while waiting for %q; each must be reachable, and solving the same topic", e.Err, e.Parties)
}

// Unwrap returns the context's error.
func (e *MissingError) Unwrap() error { return e.Err }
