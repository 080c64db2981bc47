//go:build !headless

package window

import (
	"context"
	"encoding/base64"
	"encoding/binary"
	"fmt"
	"math"
	"os"
	"path/filepath"
	"slices"
	"testing"
	"time"

	"fyne.io/fyne/v2"
	"gonum.org/v1/gonum/spatial/r3"

	"meshmatch/assets"
	"meshmatch/project"
	"meshmatch/solver/mesh"
)

// rigged returns a mesh as a glTF model whose upper half leans over in "bow", and which doubles its width in "wide".
func rigged(t testing.TB, m *mesh.Mesh) project.Input {
	t.Helper()
	var positions, weights, moves, indices []float32
	box := m.Bounds()
	for _, p := range m.Vertices {
		upper := float32(min(max(0.5+5*(p.Y-box.Center().Y)/box.Size().Y, 0), 1))
		positions, moves = append(positions, float32(p.X), float32(p.Y), float32(p.Z)), append(moves, float32(p.X), 0, 0)
		weights = append(weights, 1-upper, upper, 0, 0)
	}
	for _, f := range m.Faces {
		indices = append(indices, float32(f[0]), float32(f[1]), float32(f[2]))
	}
	var data []byte
	accessors := ""
	for i, values := range [][]float32{positions, moves, weights, slices.Repeat([]float32{0, 1, 0, 0}, len(m.Vertices)), indices, {0, 1}, {0, 0, 0, 1, 0.28, 0, 0, 0.96}} {
		width := []int{3, 3, 4, 4, 1, 1, 4}[i]
		accessors += fmt.Sprintf(`,{"bufferView":0,"byteOffset":%d,"componentType":5126,"count":%d,"type":%q}`, len(data), len(values)/width, []string{1: "SCALAR", 3: "VEC3", 4: "VEC4"}[width])
		data, _ = binary.Append(data, binary.LittleEndian, values)
	}
	path := filepath.Join(t.TempDir(), "rigged.gltf")
	err := os.WriteFile(path, fmt.Appendf(nil, `{"asset":{"version":"2.0"},"nodes":[{"mesh":0,"skin":0},{"children":[2]},{}],"skins":[{"joints":[1,2]}],
"meshes":[{"extras":{"targetNames":["wide"]},"primitives":[{"attributes":{"POSITION":0,"WEIGHTS_0":2,"JOINTS_0":3},"indices":4,"targets":[{"POSITION":1}]}]}],
"animations":[{"name":"bow","samplers":[{"input":5,"output":6}],"channels":[{"target":{"node":2,"path":"rotation"}}]}],"accessors":[%s],
"bufferViews":[{"byteLength":%d}],"buffers":[{"uri":"data:;base64,%s"}]}`, accessors[1:], len(data), base64.StdEncoding.EncodeToString(data)), 0o600)
	if err != nil {
		t.Fatal(err)
	}
	input, err := project.ReadInput(context.Background(), path)
	if err != nil {
		t.Fatal(err)
	}
	return input
}

func TestARigIsTriedOnBothModelsAndExported(t *testing.T) {
	p, source := openWindow(t), rigged(t, wholeExample().Models[project.A].Mesh)
	bare := *source.Model
	bare.Scene = nil
	p.do(func() {
		p.w.document.replace(project.New(project.Setup{Settings: quickSettings, Inputs: [2]project.Input{source, project.NewInput("b", &bare)}}))
	})
	p.press("ctrl+Return")
	p.showTab(tabRig)
	p.click("Skeleton, weights and animations")
	p.click("Blend shapes")
	p.click("Transfer")
	drawn := func(side project.Side) r3.Vec { return p.w.stage.panes[side].placed().Bounds().Size() }
	both := func(is func(size r3.Vec) bool) func() bool {
		return func() bool { return is(drawn(project.A)) && is(drawn(project.B)) }
	}
	rest := source.Model.Bounds().Size()
	p.do(func() { p.w.rig.chooseShape("wide") })
	p.waitFor("about twice the width", both(func(size r3.Vec) bool { return math.Abs(size.X/rest.X-2) < 0.25 }))
	p.do(func() { p.w.rig.chooseAnimation("bow") })
	p.waitFor("a bow", both(func(size r3.Vec) bool { return size.Z > 1.1*rest.Z }))
	p.do(func() { p.w.sidebar.show(tabMatch) })
	p.waitFor("rest", both(func(size r3.Vec) bool { return size == rest && !p.w.rig.playing() }))

	path := filepath.Join(t.TempDir(), "out.glb")
	p.answerWith(path)
	p.showTab(tabRig)
	p.click("Export Model…")
	exported, err := project.ReadInput(t.Context(), path)
	if err != nil {
		t.Fatal(err)
	}
	if motion, err := exported.Motion(t.Context()); err != nil || describeMotion(motion) != "a skeleton, 1 animation, 1 blend shape" {
		t.Errorf("the rig is not whole: %v", err)
	}
}

func BenchmarkPlayInTheWindow(b *testing.B) {
	for _, triangles := range []int{25_000, 50_000} {
		b.Run(fmt.Sprint("2x", triangles), func(b *testing.B) {
			p, input := openScaledWindow(b, "1"), rigged(b, assets.Generate(assets.Options{Triangles: triangles}).Models[project.A].Mesh)
			p.do(func() { p.w.document.replace(project.New(project.Setup{Inputs: [2]project.Input{input, input}})) })
			p.showTab(tabRig)
			frames := make(chan struct{}, 1)
			var last pose
			watch := &fyne.Animation{Duration: time.Hour, Tick: func(float32) { // once for each frame of the screen
				if now := p.w.rig.shown.pose; now != last && len(frames) == 0 {
					last = now
					frames <- struct{}{}
				}
			}}
			p.do(func() { p.w.rig.chooseAnimation("bow") })
			p.do(watch.Start)
			defer p.do(watch.Stop)
			for b.Loop() {
				<-frames
			}
			b.ReportMetric(float64(b.N)/b.Elapsed().Seconds(), "frames/s")
			b.ReportMetric(float64(len(input.Model.Faces)), "triangles-of-each")
		})
	}
}
