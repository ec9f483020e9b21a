package gmw

import "encoding/binary"

// The engine has a byte for each lane. Messages and material have lane i in bit i%8 of byte i/8.

var le = binary.LittleEndian

const lowBits = 0x0101010101010101

func packedSize(lanes int) int { return (lanes + 7) / 8 }

// appendPacked fills its last byte with zeros.
func appendPacked(packed, lanes []byte) []byte {
	for ; len(lanes) >= 8; lanes = lanes[8:] {
		packed = append(packed, byte(le.Uint64(lanes)&lowBits*0x0102040810204080>>56))
	}
	if len(lanes) == 0 {
		return packed
	}
	var last byte
	for i, lane := range lanes {
		last |= lane & 1 << i
	}
	return append(packed, last)
}

func unpack(packed []byte, lanes int) []byte {
	out := make([]byte, 8*packedSize(lanes))
	for i, eight := range packed[:packedSize(lanes)] {
		// Byte j keeps bit j, which the sum carries to its top.
		le.PutUint64(out[8*i:], (uint64(eight)*lowBits&0x8040201008040201+0x7f*lowBits)>>7&lowBits)
	}
	return out[:lanes:lanes]
}

// spread returns 0xff if a lane is set, and otherwise 0.
func spread(packed []byte, lane int) byte { return -(packed[lane/8] >> (lane % 8) & 1) }
