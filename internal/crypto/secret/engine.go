// Package secret computes on vectors of bits that no party knows.
//
// A circuit is ordinary code that calls an Engine, and every computing party runs the same code.
// XOR, NOT and rearranging are local. ANDs go to a Backend, a layer at a time. A share is one byte
// for each bit in every back end, and is linear under XOR, so the local operations exist once.
//
// # Security
//
// An Engine cannot open a bit, so a circuit has no way to branch on one. Its layers, and so all its
// messages, follow from public values. Only a Sharing takes inputs and opens results.
package secret

import (
	"iter"
	"math/bits"
)

// A Gate adds to Out the XOR of one or more products. B has a row as long as Out for each product.
// A is as long as B, or has one lane for each row. All of a layer's inputs are read before any Out is changed.
type Gate struct{ Out, A, B Bits }

// Backend holds a computing party's side of a way to share bits. All those parties make the same calls.
type Backend interface {
	// One is this party's share of a public 1: either 0 or 1.
	One() byte
	// Narrow is the number of lanes up to which fewer layers are worth more gates. It is public.
	Narrow() int
	// Multiply evaluates a layer, whose gates have this many lanes of output in all.
	Multiply(layer []Gate, lanes int) error
	// Random returns a share of uniform bits that no coalition knows.
	Random(lanes int) ([]byte, error)
}

// Sharing is a Backend among real parties. Those that do not compute call only Input and Open.
// A bit in the clear is a byte of 0 or 1.
type Sharing interface {
	Backend
	// Input shares this party's own bits. A computing party also gives how many come from each
	// party, and gets its share of them.
	Input(own []byte, lanes []int) ([]Bits, error)
	// Open returns this party's own bits, of which there are lanes. A computing party also gives
	// its share of those for each party.
	Open(lanes int, shares []Bits) ([]byte, error)
}

// Work counts what a circuit has done.
type Work struct {
	// Gates counts the lanes of output, and Products the ANDs that were added up in them.
	Gates, Products int64
	// Vectors counts each Gate once.
	Layers, Vectors int64
	// Rows counts the lanes that multiply a whole row, and RowProducts is their part of Products.
	Rows, RowProducts int64
}

// Engine runs a circuit. It is for one goroutine.
type Engine struct {
	*run
	// yield is set inside Parallel.
	yield func(struct{}) bool
	// borrowed is set inside Scratch.
	borrowed *[][]byte
}

// run is what the engines of one circuit have in common.
type run struct {
	backend Backend // nil to count only
	one     byte
	narrow  int
	layer   []Gate
	work    Work
	after   func(Work) error
	// spare holds storage by the logarithm of its size.
	spare [bits.UintSize][][]byte
	// small is new storage, from which short vectors are cut.
	small   []byte
	layouts map[shape]Layout
}

// failure unwinds a circuit, so that its code needs no error handling.
type failure struct{ err error }

// Run runs a circuit until it ends or the back end fails. If after is not nil, it is called
// after each layer, and an error from it ends the circuit.
func Run(backend Backend, after func(Work) error, circuit func(*Engine)) (_ Work, err error) {
	r := &run{backend: backend, one: backend.One(), narrow: backend.Narrow(), after: after, layouts: map[shape]Layout{}}
	func() {
		defer catch(&err)
		circuit(&Engine{run: r})
	}()
	return r.work, err
}

// Count returns the work of a circuit, without doing it. Its inputs come from Engine.Zeros.
func Count(narrow int, circuit func(*Engine)) Work {
	r := &run{narrow: narrow}
	circuit(&Engine{run: r})
	return r.work
}

func catch(err *error) {
	switch r := recover().(type) {
	case nil:
	case failure:
		*err = r.err
	default:
		panic(r)
	}
}

// Check ends the circuit with err, unless it is nil. It is not for a task of Parallel.
func (e *Engine) Check(err error) {
	if e.yield != nil {
		panic("secret: Check inside Parallel")
	}
	if err != nil {
		panic(failure{err})
	}
}

// Narrow reports whether work on this many lanes should spend gates to save layers.
func (e *Engine) Narrow(lanes int) bool { return lanes <= e.narrow }

// Work returns the counts so far.
func (e *Engine) Work() Work { return e.work }

// Layer evaluates gates, all at once.
func (e *Engine) Layer(gates ...Gate) {
	before := len(e.layer)
	for i := range gates {
		g := &gates[i]
		lanes := g.Out.lanes
		if lanes == 0 {
			continue
		}
		if (g.B.lanes != lanes || g.A.lanes != lanes) && (g.B.lanes%lanes != 0 || g.A.lanes != g.B.lanes && g.A.lanes != g.B.lanes/lanes) {
			panic("secret: a gate's vectors do not fit")
		}
		e.layer = append(e.layer, *g)
	}
	if len(e.layer) > before {
		e.wait()
	}
}

// And returns a ∧ b.
func (e *Engine) And(a, b Bits) Bits {
	product := e.Zeros(b.lanes)
	e.Layer(Gate{product, a, b})
	return product
}

// Random returns uniform bits that no coalition knows. It is not for a task of Parallel.
func (e *Engine) Random(lanes int) Bits {
	if e.yield != nil {
		panic("secret: Random inside Parallel")
	}
	if e.backend == nil || lanes == 0 {
		return Bits{lanes: lanes}
	}
	share, err := e.backend.Random(lanes)
	e.Check(err)
	return FromShare(share)
}

// wait returns once the gathered layer has been evaluated.
func (e *Engine) wait() {
	if e.yield != nil {
		if !e.yield(struct{}{}) {
			panic(failure{})
		}
		return
	}
	lanes := 0
	for i := range e.layer {
		lanes += e.layer[i].Out.lanes
		a, b := int64(e.layer[i].A.lanes), int64(e.layer[i].B.lanes)
		if e.work.Products += b; a != b {
			e.work.Rows, e.work.RowProducts = e.work.Rows+a, e.work.RowProducts+b
		}
	}
	e.work.Gates += int64(lanes)
	e.work.Vectors += int64(len(e.layer))
	e.work.Layers++
	if e.backend != nil {
		e.Check(e.backend.Multiply(e.layer, lanes))
	}
	clear(e.layer)
	if e.layer = e.layer[:0]; e.after != nil {
		e.Check(e.after(e.work))
	}
}

// Parallel runs independent tasks in the same layers. They are coroutines that take turns in a fixed order.
func (e *Engine) Parallel(tasks int, task func(e *Engine, i int)) {
	if tasks == 1 {
		task(e, 0)
		return
	}
	live := make([]func() (struct{}, bool), tasks)
	for i := range live {
		resume, stop := iter.Pull(func(yield func(struct{}) bool) {
			var abandoned error
			defer catch(&abandoned)
			task(&Engine{run: e.run, yield: yield, borrowed: e.borrowed}, i)
		})
		defer stop()
		live[i] = resume
	}
	for {
		waiting := live[:0]
		for _, resume := range live {
			if _, more := resume(); more {
				waiting = append(waiting, resume)
			}
		}
		if live = waiting; len(live) == 0 {
			return
		}
		e.wait()
	}
}

// Scratch runs work, and then reuses the storage of every vector that it made.
// Results must be copied into vectors from outside.
func (e *Engine) Scratch(work func(e *Engine)) {
	var borrowed [][]byte
	work(&Engine{run: e.run, yield: e.yield, borrowed: &borrowed})
	for _, buffer := range borrowed {
		class := bits.Len(uint(cap(buffer) - 1))
		e.spare[class] = append(e.spare[class], buffer)
	}
}

func (e *Engine) allocate(lanes int, zeroed bool) Bits {
	// Storage outside this range is not worth keeping.
	const least, most = 1 << 9, 1 << 20
	if e.backend == nil {
		return Bits{lanes: lanes}
	}
	if lanes < least {
		if len(e.small) <= lanes {
			e.small = make([]byte, 8*least)
		}
		share := e.small[:lanes:lanes]
		e.small = e.small[lanes:]
		return Bits{lanes, share}
	}
	if e.borrowed == nil || lanes > most {
		return Bits{lanes, make([]byte, lanes)}
	}
	var buffer []byte
	class := bits.Len(uint(lanes - 1))
	if last := len(e.spare[class]) - 1; last < 0 {
		buffer = make([]byte, lanes, 1<<class)
	} else if buffer, e.spare[class] = e.spare[class][last][:lanes], e.spare[class][:last]; zeroed {
		clear(buffer)
	}
	*e.borrowed = append(*e.borrowed, buffer)
	return Bits{lanes, buffer[:lanes:lanes]}
}
