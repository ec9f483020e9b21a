package garble

import (
	"encoding/binary"
	"errors"

	"github.com/pcsyncbb/pcsyncbb/crypto/circuit"
	"github.com/pcsyncbb/pcsyncbb/crypto/gf256"
	"github.com/pcsyncbb/pcsyncbb/crypto/tccr"
)

var errBadKey = errors.New("a garbled gate gave an unknown key: some party sent wrong data")

// KeyBytes is the length of one holder's input keys for one copy.
func (job Job) KeyBytes() int { return job.Free * keySize }

// EvaluatorBytes is what the evaluator stores for one copy. No party stores more.
func (job Job) EvaluatorBytes() int {
	return job.Circuit.Ands()*(4*(job.Threshold+1)+1)*keySize + job.KeyBytes()
}

// InputKeys writes to dst a holder's keys for the copies from first on. external holds a
// vector of bits for each free input, one byte for each copy.
//
// A second call for the same copy would give away the holder's offset.
func (b *Batch) InputKeys(dst []byte, first int, external [][]byte) {
	plane := len(external[0]) * keySize
	for input, bits := range external {
		keys := dst[input*plane:][:plane]
		gf256.MulBlocks(keys, bits, &b.offset)
		xor(keys, b.inputKeys[input][first*keySize:][:plane])
	}
}

// Evaluate returns the output bit of each copy from first on, given what InputKeys wrote at each holder.
func (b *Batch) Evaluate(first int, external, keys [][]byte) ([]byte, error) {
	count := len(external[0])
	plane := count * keySize
	e := &evaluator{Batch: b, first: first, count: count, tweaks: b.job.tweaks(first, count)}
	e.bitsAt = len(keys) * plane
	e.permuted = [2][]byte{make([]byte, e.bitsAt), make([]byte, e.bitsAt)}

	inputs := make([][]byte, len(external))
	for input, bits := range external {
		wire := make([]byte, 0, e.bitsAt+count)
		for _, holder := range keys {
			wire = append(wire, holder[input*plane:][:plane]...)
		}
		inputs[input] = append(wire, bits...)
	}
	outputs, err := b.job.Circuit.Run(b.job.withFixedInputs(inputs), e)
	if err != nil {
		return nil, err
	}
	bits := append([]byte(nil), outputs[0][e.bitsAt:]...)
	xor(bits, b.outputMask[first:][:count])
	return bits, nil
}

// evaluator carries wires through a circuit. A wire is every holder's keys, by holder and
// copy, and then the external bits, so that one XOR serves for both.
type evaluator struct {
	*Batch
	first, count int
	bitsAt       int
	tweaks       []byte
	permuted     [2][]byte
}

func (*evaluator) Not(out, a []byte) { copy(out, a) }

func (e *evaluator) And(gates []circuit.And) error {
	for _, gate := range gates {
		e.decrypt(gate)
		if !e.readBits(gate) {
			return errBadKey
		}
	}
	return nil
}

// decrypt takes the row that each copy's external bits select, and strips every holder's pads.
func (e *evaluator) decrypt(gate circuit.And) {
	const rowByte = 8 // the lowest byte of a tweak's high word
	plane, holders := e.count*keySize, e.job.Threshold+1
	for i := range e.count {
		e.tweaks[i*keySize+rowByte] = 2*gate.A[e.bitsAt+i] + gate.B[e.bitsAt+i]
	}
	tccr.Permute(e.permuted[0], gate.A[:e.bitsAt])
	tccr.Permute(e.permuted[1], gate.B[:e.bitsAt])
	stride := e.job.Copies * keySize
	for slot := range holders {
		out := gate.Out[slot*plane:][:plane]
		rows := e.rows[gate.Index][4*slot*stride+e.first*keySize:]
		for at := 0; at < plane; at += keySize {
			row := int(e.tweaks[at+rowByte])
			*(*[keySize]byte)(out[at:]) = [keySize]byte(rows[row*stride+at:])
		}
		for holder := range holders {
			for side, permuted := range e.permuted {
				tccr.XorHash(out, permuted[holder*plane:][:plane], e.tweaks, 0, place(gate.Index, holder, slot, side))
			}
		}
	}
}

// readBits finds the external bits by comparing the evaluator's slot with its own two keys.
func (e *evaluator) readBits(gate circuit.And) bool {
	words := func(key []byte) (lo, hi uint64) {
		return binary.LittleEndian.Uint64(key), binary.LittleEndian.Uint64(key[8:])
	}
	offsetLo, offsetHi := words(e.offset[:])
	own := e.gateKeys[gate.Index][e.first*keySize:]
	var wrong uint64
	for i := range e.count {
		lo, hi := words(gate.Out[i*keySize:])
		zeroLo, zeroHi := words(own[i*keySize:])
		lo, hi = lo^zeroLo, hi^zeroHi
		bit := (lo | hi | -(lo | hi)) >> 63
		wrong |= (lo ^ -bit&offsetLo) | (hi ^ -bit&offsetHi)
		gate.Out[e.bitsAt+i] = byte(bit)
	}
	return wrong == 0
}
