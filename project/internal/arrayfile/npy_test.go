package arrayfile

import (
	"bytes"
	"fmt"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"
	"github.com/google/go-cmp/cmp/cmpopts"
)

func npy(descr, order, shape, data string) []byte {
	header := fmt.Sprintf("{'descr': %s, 'fortran_order': %s, 'shape': (%s), }\n", descr, order, shape)
	return append([]byte(npyMagic+"\x01\x00"), append([]byte{byte(len(header)), 0}, header+data...)...)
}

func TestDecodeInEveryOrder(t *testing.T) {
	for _, c := range []struct {
		file []byte
		want Array
	}{
		{npy("'>i2'", "False", "2,", "\xff\xfe\x01\x00"), Array{"i2", []int{2}, []float64{-2, 256}}},
		{npy("'<u2'", "False", "1L, 1L", "\xfe\xff"), Array{"u2", []int{1, 1}, []float64{65534}}},
		{npy("'>f4'", "False", "", "\x3f\xc0\x00\x00"), Array{Float32, nil, []float64{1.5}}},
		{npy("'|u1'", "True", "2, 3", "\x00\x03\x01\x04\x02\x05"), Array{Uint8, []int{2, 3}, []float64{0, 1, 2, 3, 4, 5}}},
		{npy("'|u1'", "True", "2, 2, 2", "\x00\x04\x02\x06\x01\x05\x03\x07"), Array{Uint8, []int{2, 2, 2}, []float64{0, 1, 2, 3, 4, 5, 6, 7}}},
	} {
		got, err := Decode(c.file)
		if diff := cmp.Diff(c.want, got); err != nil || diff != "" {
			t.Errorf("%q: %v\n%s", c.file, err, diff)
		}
	}
}

func TestDecodeNamesTheCause(t *testing.T) {
	for _, c := range []struct {
		file []byte
		want string
	}{
		{npy("'<f8'", "False", "2000000000, 2000000000", "12345678"), "cut off"},
		{npy("'<f8'", "False", "1,", "")[:20], "cut off"},
		{npy("'<c16'", "False", "0,", ""), "astype"},
		{npy("'|O'", "False", "1,", "pickle"), "astype"},
		{npy("[('x', '<f4')]", "False", "0,", ""), "plain array"},
		{npy("'<u8'", "False", "1,", "\xff\xff\xff\xff\xff\xff\xff\xff"), "2^53"},
		{[]byte("PK\x03\x04"), ".npz"},
		{[]byte("1 2 3"), "not a .npy"},
	} {
		if _, err := Decode(c.file); err == nil || !strings.Contains(err.Error(), c.want) {
			t.Errorf("%q: got %v, want %q", c.file, err, c.want)
		}
	}
}

func FuzzDecode(f *testing.F) {
	for _, t := range knownTypes {
		f.Add(npy("'>"+string(t)+"'", "True", "2, 1", "\x00\x01\x02\x03\x04\x05\x06\x07\x00\x00\x80\x00\x00\x00\x00\xff"))
	}
	f.Fuzz(func(t *testing.T, file []byte) {
		want, err := Decode(file)
		if err != nil {
			return
		}
		var again bytes.Buffer
		if err := Encode(&again, want); err != nil {
			t.Fatal(err)
		}
		got, err := Decode(again.Bytes())
		if diff := cmp.Diff(want, got, cmpopts.EquateNaNs(), cmpopts.EquateEmpty()); err != nil || diff != "" {
			t.Fatalf("%v\n%s", err, diff)
		}
	})
}
