package source

import (
	"bytes"
	"compress/bzip2"
	"compress/gzip"
	"encoding/binary"
	"errors"
	"hash/crc32"
	"io"

	"github.com/ulikunitz/xz"
	"github.com/ulikunitz/xz/lzma"

	"github.com/pcsyncbb/pcsyncbb/dcop/internal/draft"
)

// The xz reader allocates the dictionary that a block declares, anew for each block and however
// little the block holds. These limits bound that memory and time.
const (
	maxDictionary = 64 << 20 // that of xz -9
	maxBlocks     = 128
)

var errBlocks = errors.New("too many xz blocks")

// packing names the compressor or archiver that made data, or returns "".
func packing(data []byte) string {
	has := func(at int, signature string) bool {
		return bytes.HasPrefix(data[min(at, len(data)):], []byte(signature))
	}
	switch {
	case has(0, "\x1f\x8b"):
		return "gzip"
	case has(0, "\xfd7zXZ"):
		return "xz"
	case has(0, "BZh") && (has(4, "1AY&SY") || has(4, "\x17\x72\x45\x38\x50\x90")): // a block, or the end
		return "bzip2"
	case has(0, "PK\x03\x04"):
		return "zip"
	case has(0, "7z\xbc\xaf"):
		return "7-Zip"
	case has(0, "\x28\xb5\x2f\xfd"):
		return "zstd"
	case has(0, "\x5d\x00\x00"):
		return "lzma"
	case has(257, "ustar\x00"), has(257, "ustar  \x00"):
		return "tar"
	}
	return ""
}

var unpackers = map[string]func([]byte) (io.Reader, error){
	"gzip":  func(data []byte) (io.Reader, error) { return gzip.NewReader(bytes.NewReader(data)) },
	"bzip2": func(data []byte) (io.Reader, error) { return bzip2.NewReader(bytes.NewReader(data)), nil },
	"xz":    openXZ,
}

// unpack takes off one layer of gzip, xz or bzip2, if that leaves at most limit bytes.
// It returns any other data as it is.
func unpack(path string, data []byte, limit int) (content []byte, packed bool, err error) {
	name, pos := packing(data), draft.Pos{File: path}
	open := unpackers[name]
	if open == nil {
		return data, false, nil
	}
	r, err := open(data)
	if err == nil {
		content, err = io.ReadAll(io.LimitReader(r, int64(limit)+1))
	}
	_, wideDictionary := errors.AsType[*lzma.ErrDictSize](err)
	switch {
	case len(content) > limit:
		err = pos.Errorf("the input unpacks past the limit of %d MiB; use a smaller problem", MaxBytes>>20)
	case wideDictionary:
		err = pos.Errorf("the xz dictionary is past the limit of %d MiB; unpack the file first, or pack it with plain xz", maxDictionary>>20)
	case errors.Is(err, errBlocks):
		err = pos.Errorf("the file is past the limit of %d xz blocks; unpack it first, or pack it with plain xz", maxBlocks)
	case errors.Is(err, io.ErrUnexpectedEOF):
		err = pos.Errorf("the %s data is cut short, or has stray bytes at its end; copy or pack the file again", name)
	case err != nil:
		err = pos.Errorf("the %s data is damaged, or uses a feature that is not supported; test the file with %[1]s -t, and unpack it first", name)
	case packing(content) != "":
		err = pos.Errorf("the file is packed twice, with %s inside %s; unpack it first", packing(content), name)
	default:
		return content, true, nil
	}
	return nil, true, err
}

func openXZ(data []byte) (io.Reader, error) {
	if !bytes.HasSuffix(bytes.TrimRight(data, "\x00"), []byte("YZ")) {
		return nil, io.ErrUnexpectedEOF
	}
	// The library takes an end of input in a block's header for the end of the stream. Zeros
	// are padding after a whole stream, and a fault in any header, which has at most 1024 bytes.
	var end io.Reader = bytes.NewReader(make([]byte, 1024))
	blocks := 0
	for at := 0; at < len(data); at += 4 { // Every part of an xz file is aligned so.
		if isBlockHeader(data[at:]) {
			if blocks++; blocks > maxBlocks {
				data, end = data[:at], failing{errBlocks}
			}
		}
	}
	return xz.ReaderConfig{DictCap: maxDictionary}.NewReader(io.MultiReader(bytes.NewReader(data), end))
}

// isBlockHeader reports whether data begins with a length, the flags of a block with one filter,
// and, after that length, its checksum. The library reads no other kind of block.
func isBlockHeader(data []byte) bool {
	n := 4 * int(data[0])
	return n > 0 && n+4 <= len(data) && data[1]&0x3f == 0 && crc32.ChecksumIEEE(data[:n]) == binary.LittleEndian.Uint32(data[n:])
}

// failing is a reader that gives only its error.
type failing struct{ err error }

func (f failing) Read([]byte) (int, error) { return 0, f.err }
