// Package lookup gives two parties random shares of one row of a table. The offerer has the
// table, with d rows, and the chooser has the row's index r. The paper's Algorithm 2 does this
// with Paillier's cipher (see paillier.go). The default has the same two messages, and is as follows.
//
// For each index that it wants to use, the chooser spends one random 1-of-d transfer (c, K_c)
// and sends the shift δ = r - c mod d. The index is then bound, and serves any number of tables.
// For each, the offerer keeps a fresh row ρ and sends every row i as M[i] - ρ + PRF(K_{i-δ}).
// The chooser can strip the pad from row r alone.
//
// # Security
//
// Both parties are semi-honest. δ hides r because c is uniform and used once. The other rows
// are hidden by their pads, provided that no node number is used twice with one binding, and
// row r is hidden by ρ. The chooser reads memory at r, so timing is not protected.
package lookup

import (
	"encoding/binary"
	"errors"

	"github.com/pcsyncbb/pcsyncbb/crypto/ot"
	"github.com/pcsyncbb/pcsyncbb/crypto/prg"
	"github.com/pcsyncbb/pcsyncbb/crypto/ring"
	"github.com/pcsyncbb/pcsyncbb/crypto/tccr"
)

// shiftRing encodes shifts, so d is at most 2^16.
const shiftRing = ring.Ring(16)

// ShiftBytes is the length of the shifts for count indexes.
func ShiftBytes(count int) int { return count * shiftRing.Size() }

// Batch describes lookups in several tables of one shape, one for each node of the search.
type Batch struct {
	Ring ring.Ring
	// First is the run-wide number of the first node. The others follow it.
	First uint64
	// Bindings says, for each node, which of the bound indexes selects its row.
	Bindings []int
	// Columns is the length of a row.
	Columns int
}

// Chooser holds bound indexes.
type Chooser struct {
	rows    int
	indexes []int
	keys    []byte // π(K_c), by binding
}

// Choose binds each index to one of the transfers, and returns the shifts to send.
func Choose(rows int, indexes []int, transfers ot.Chosen) (*Chooser, []byte) {
	c := &Chooser{rows: rows, indexes: indexes, keys: make([]byte, len(transfers.Keys))}
	tccr.Permute(c.keys, transfers.Keys)
	shifts := make([]byte, ShiftBytes(len(indexes)))
	for i, r := range indexes {
		shiftRing.Put(shifts, i, uint64((r-transfers.Choices[i]+rows)%rows))
	}
	return c, shifts
}

// Offerer holds the keys of the chooser's bound indexes.
type Offerer struct {
	rows int
	keys []byte // π(K_{i-δ}), by binding and row i
}

// Offer takes the chooser's shifts, one for each of the transfers.
func Offer(rows int, shifts []byte, transfers ot.Offered) (*Offerer, error) {
	o := &Offerer{rows: rows, keys: make([]byte, len(transfers.Keys))}
	size := rows * tccr.Size
	for i := range len(o.keys) / size {
		shift := int(shiftRing.Get(shifts, i)) * tccr.Size
		if shift >= size {
			return nil, errors.New("a shift is outside the domain")
		}
		from, to := transfers.Keys[i*size:][:size], o.keys[i*size:][:size]
		copy(to[shift:], from)
		copy(to, from[size-shift:])
	}
	tccr.Permute(o.keys, o.keys)
	return o, nil
}

// Hide takes each node's table, by node, row and column. It returns the offerer's shares, by
// node and column, and the entries to send.
func (o *Offerer) Hide(b Batch, tables []uint64, random *prg.Stream) (shares []uint64, entries []byte) {
	shares = make([]uint64, len(b.Bindings)*b.Columns)
	for i := range shares {
		shares[i] = random.Uint64()
	}
	pads := b.pads(o.keys, o.rows)
	entries = make([]byte, len(tables)*b.Ring.Size())
	at := 0
	for node := range b.Bindings {
		for range o.rows {
			for _, rho := range shares[node*b.Columns:][:b.Columns] {
				b.Ring.Put(entries, at, tables[at]-rho+pads[at])
				at++
			}
		}
	}
	return shares, entries
}

// EntryBytes is the length of the entries for a batch.
func (c *Chooser) EntryBytes(b Batch) int {
	return len(b.Bindings) * c.rows * b.Columns * b.Ring.Size()
}

// Open adds the chooser's shares to shares, which is by node and column.
func (c *Chooser) Open(b Batch, entries []byte, shares []uint64) {
	pads := b.pads(c.keys, 1)
	for node, binding := range b.Bindings {
		row := (node*c.rows + c.indexes[binding]) * b.Columns
		for column := range b.Columns {
			at := node*b.Columns + column
			shares[at] += b.Ring.Get(entries, row+column) - pads[at]
		}
	}
}

// pads returns PRF(key, node number, column) by node, key and column, where each binding has
// the given number of keys. It hashes a stretch at a time, to stay in the cache.
func (b Batch) pads(keys []byte, perBinding int) []uint64 {
	total := len(b.Bindings) * perBinding * b.Columns
	pads := make([]uint64, 0, total)
	var permuted, tweaks, hashes [64 * tccr.Size]byte
	size := 0
	flush := func() {
		clear(hashes[:size])
		tccr.XorHash(hashes[:size], permuted[:size], tweaks[:size], 0, tccr.DomainPad)
		for at := 0; at < size; at += tccr.Size {
			pads = append(pads, binary.LittleEndian.Uint64(hashes[at:]))
		}
		size = 0
	}
	for node, binding := range b.Bindings {
		for k := range perBinding {
			key := [tccr.Size]byte(keys[(binding*perBinding+k)*tccr.Size:])
			for column := range b.Columns {
				*(*[tccr.Size]byte)(permuted[size:]) = key
				binary.LittleEndian.PutUint64(tweaks[size:], b.First+uint64(node))
				binary.LittleEndian.PutUint64(tweaks[size+8:], uint64(column))
				if size += tccr.Size; size == len(permuted) {
					flush()
				}
			}
		}
	}
	flush()
	return pads
}
