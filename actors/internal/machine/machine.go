// Package machine turns a protocol written as straight-line code into a state machine.
//
// The protocol runs as a coroutine, only inside Step and never beside its caller, so it needs
// no locks and is as deterministic as its inputs. Where it would wait it calls Await, and Step returns.
package machine

import (
	"errors"
	"fmt"
	"iter"
	"path"
	"runtime"
	"strings"
)

// ErrClosed unwinds a protocol whose machine was closed.
var ErrClosed = errors.New("the protocol was abandoned")

// Machine is a protocol in progress.
type Machine struct {
	resume func() (struct{}, bool)
	stop   func()
	yield  func(struct{}) bool
	ready  func() bool
	done   bool
	err    error
}

// New returns a machine that has not begun. The caller must Close it.
func New(protocol func() error) *Machine {
	m := &Machine{}
	m.resume, m.stop = iter.Pull(func(yield func(struct{}) bool) {
		defer Redact()
		m.yield = yield
		m.err = protocol()
	})
	return m
}

// Await is for the protocol. It returns once ready holds.
func (m *Machine) Await(ready func() bool) error {
	if ready() {
		return nil
	}
	m.ready = ready
	if !m.yield(struct{}{}) {
		return ErrClosed
	}
	return nil
}

// Step runs the protocol as far as it can go. It reports the protocol's end once, with its error.
func (m *Machine) Step() (ended bool, err error) {
	if m.done || (m.ready != nil && !m.ready()) {
		return false, nil
	}
	if _, waiting := m.resume(); waiting {
		return false, nil
	}
	m.done = true
	return true, m.err
}

// Close abandons the protocol if it has not ended.
func (m *Machine) Close() {
	m.done = true
	m.stop()
}

// Bug is a panic with its value removed, since even an index may be a secret.
type Bug struct{ where string }

func (b *Bug) Error() string { return "internal error at " + b.where + "; please report it" }

// Redact is to be deferred. It replaces any panic with a *Bug that says only where it happened.
func Redact() {
	switch r := recover().(type) {
	case nil:
	case *Bug:
		panic(r)
	default:
		var calls [8]uintptr
		var where []string
		frames := runtime.CallersFrames(calls[:runtime.Callers(2, calls[:])])
		for more := true; more; {
			var frame runtime.Frame
			if frame, more = frames.Next(); !strings.HasPrefix(frame.Function, "runtime.") {
				where = append(where, fmt.Sprintf("%s:%d", path.Base(frame.File), frame.Line))
			}
		}
		panic(&Bug{strings.Join(where, " < ")})
	}
}
