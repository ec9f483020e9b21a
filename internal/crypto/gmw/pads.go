package gmw

import "github.com/pcsyncbb/pcsyncbb/crypto/tccr"

// pads stretches the keys of a layer's OTs to the lengths of its rows. A block of a pad is H(key, the block's number in the run).
type pads struct {
	sizes        []int
	tweaks, keys []byte
}

func blocksOf(size int) int { return (size + tccr.Size - 1) / tccr.Size }

func newPads(sizes []int, first uint64) *pads {
	blocks := 0
	for _, size := range sizes {
		blocks += blocksOf(size)
	}
	p := &pads{sizes, make([]byte, blocks*tccr.Size), make([]byte, blocks*tccr.Size)}
	for block := range blocks {
		le.PutUint64(p.tweaks[block*tccr.Size:], first+uint64(block))
	}
	return p
}

// draw returns the rows' pads, end to end, from one of each OT's messages.
func (p *pads) draw(r records, which int) []byte {
	if len(p.sizes) == 0 {
		return nil
	}
	keys := p.keys[:0]
	for row, size := range p.sizes {
		key := r.messages(row/PerUnit, which)[row%PerUnit*tccr.Size:][:tccr.Size]
		for range blocksOf(size) {
			keys = append(keys, key...)
		}
	}
	blocks := make([]byte, len(keys))
	tccr.Permute(keys, keys)
	tccr.XorHash(blocks, keys, p.tweaks, 0, tccr.DomainPad)
	joined := blocks[:0]
	for _, size := range p.sizes {
		joined, blocks = append(joined, blocks[:size]...), blocks[blocksOf(size)*tccr.Size:]
	}
	return joined
}
