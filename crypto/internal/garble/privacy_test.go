package garble

import (
	"testing"

	"github.com/pcsyncbb/pcsyncbb/crypto/circuit"
)

// Here many gates have the same input keys, in all copies and in two batches, so only the tweaks keep
// their pads apart. Where pads cancel, a sum of rows is a sum of offsets, and so comes again.
func TestPrivacyTweaks(t *testing.T) {
	const threshold, copies = 1, 8
	var batches []*Batch
	for _, number := range []uint64{1, 2} {
		job := Job{Circuit: circuit.Lookahead(8), Free: 1, Threshold: threshold, Number: number, Copies: copies}
		all, _ := garbleTapped(t, job, func(int, *Party) {})
		batches = append(batches, all[Evaluator])
	}
	// Each set lists 4·slot + row. In each, the output's keys cancel.
	for _, set := range [][]int{{0, 1, 2, 3}, {4, 5, 6, 7}, {0, 1, 2, 3, 4, 5, 6, 7}, {0, 3}, {4, 7}, {1, 2}} {
		seen := map[[keySize]byte]bool{}
		for _, batch := range batches {
			for gate, rows := range batch.rows {
				for i := range copies {
					var sum [keySize]byte
					for _, row := range set {
						xor(sum[:], rows[(row*copies+i)*keySize:][:keySize])
					}
					if seen[sum] {
						t.Fatalf("leak: the pads of rows %v repeat or cancel at gate %d, copy %d", set, gate, i)
					}
					seen[sum] = true
				}
			}
		}
	}
}
