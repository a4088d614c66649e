package text

import (
	"encoding/binary"
	"errors"
	"io"
	"strings"
	"testing"
	"testing/iotest"
	"unicode/utf16"

	"github.com/stretchr/testify/require"
)

func encodeUnits(order binary.AppendByteOrder, units []uint16) string {
	b := order.AppendUint16(nil, 0xFEFF)
	for _, u := range units {
		b = order.AppendUint16(b, u)
	}
	return string(b)
}

func TestDecode(t *testing.T) {
	want := map[string]string{}
	for _, s := range []string{"", "a", "\xff", "\xfe\xfe", BOM + "é", "a\x00b\x00", "plain text"} {
		want[s] = s
	}
	for _, units := range [][]uint16{
		nil, {0xD834}, {0xD834, 'a'}, {0xDD1E, 0xD834, 0xDD1E}, {0xD834, 0xD834, 0xDD1E},
		utf16.Encode([]rune(strings.Repeat("é𝄞\r\n", 3000))),
	} {
		want[encodeUnits(binary.LittleEndian, units)] = BOM + string(utf16.Decode(units))
		want[encodeUnits(binary.BigEndian, units)] = BOM + string(utf16.Decode(units))
	}
	for in, out := range want {
		got, err := DecodeString(in)
		require.NoError(t, err)
		require.Equal(t, out, got)
		for _, wrap := range []func(io.Reader) io.Reader{iotest.OneByteReader, iotest.HalfReader, iotest.DataErrReader} {
			require.NoError(t, iotest.TestReader(Decode(wrap(strings.NewReader(in))), []byte(out)))
		}
	}
}

func TestDecodeStringDoesNotCopyUTF8(t *testing.T) {
	require.Zero(t, testing.AllocsPerRun(10, func() { _, _ = DecodeString("é and more") }))
}

type countReader int

func (n countReader) Read([]byte) (int, error) { return int(n), nil }

func TestDecodeErrors(t *testing.T) {
	broken := errors.New("broken")
	after := func(s string, err error) io.Reader {
		return io.MultiReader(strings.NewReader(s), iotest.ErrReader(err))
	}
	for _, c := range []struct {
		r      io.Reader
		before string
		err    error
	}{
		{after("", broken), "", broken},
		{after("ab", io.ErrUnexpectedEOF), "ab", io.ErrUnexpectedEOF},
		{after("abcdef", broken), "abcdef", broken},
		{after("\xff\xfea\x00b\x00c", broken), BOM + "ab", broken},
		{after("\xff\xfea\x00b", io.EOF), BOM + "a", errHalfUnit},
		{after("\xff\xfe\x00\x00a\x00\x00\x00", io.EOF), "", errUTF32},
		{after("\x00\x00\xfe\xff", io.EOF), "", errUTF32},
		{countReader(0), "", io.ErrNoProgress},
		{countReader(-1), "", errReadCount},
	} {
		d := Decode(c.r)
		got, err := io.ReadAll(d)
		require.Equal(t, c.before, string(got))
		require.ErrorIs(t, err, c.err)
		_, err = d.Read(make([]byte, 1))
		require.ErrorIs(t, err, c.err, "the error is repeated")
	}
}
