package figure

import (
	"image"
	"image/color"
	"image/draw"
	"math"

	"gonum.org/v1/gonum/spatial/r2"
	"gonum.org/v1/gonum/spatial/r3"

	"meshmatch/render/model"
	"meshmatch/solver/mesh"
)

// paint unwraps a model of the figure at rest and gives it a texture of its clothes.
func paint(m *model.Model, pieces []piece) {
	const (
		largeTexture, smallTexture = 1024, 512
		trianglesForLarge          = 4000
		padding                    = 2.0 // texels around each chart
	)
	side := smallTexture
	if len(m.Faces) >= trianglesForLarge {
		side = largeTexture
	}
	unwrap(m, (2*padding+1)/float64(side))
	c := canvas{m, image.NewRGBA(image.Rect(0, 0, side, side)), make([]float32, side*side)}
	draw.Draw(c.pixels, c.pixels.Rect, image.NewUniform(color.Gray{Y: 128}), image.Point{}, draw.Src)
	for face := range m.Faces {
		c.fill(face, padding, pieces[m.FaceGroups[face]].colour)
	}
	material := model.NewMaterial("figure")
	material.Opaque = true
	material.Maps[model.BaseColor] = model.Texture{Image: model.NewImageFromPixels("figure.png", c.pixels)}
	m.Materials, m.FaceMaterials = []model.Material{material}, make([]int, len(m.Faces))
}

type canvas struct {
	model  *model.Model
	pixels *image.RGBA
	// claims says how deep within its triangle, padding included, each texel was painted.
	claims []float32
}

// fill paints the texels of a triangle, and those around it that no nearer triangle claims.
func (c canvas) fill(face int, padding float64, colourAt func(r3.Vec) color.RGBA) {
	side := c.pixels.Rect.Dx()
	uvs, _ := c.model.CornerUVs(face)
	var box image.Rectangle
	for k, uv := range uvs {
		uvs[k] = r2.Scale(float64(side), r2.Vec{X: uv.X, Y: 1 - uv.Y})
		x, y := int(uvs[k].X), int(uvs[k].Y)
		box = box.Union(image.Rect(x, y, x+1, y+1))
	}
	area := r2.Cross(r2.Sub(uvs[1], uvs[0]), r2.Sub(uvs[2], uvs[0]))
	var heights [3]float64
	for k := range heights {
		heights[k] = math.Abs(area) / r2.Norm(r2.Sub(uvs[(k+1)%3], uvs[(k+2)%3]))
	}
	box = box.Inset(-int(padding)).Intersect(c.pixels.Rect)
	for y := box.Min.Y; y < box.Max.Y; y++ {
		for x := box.Min.X; x < box.Max.X; x++ {
			texel, point, claim := r2.Vec{X: float64(x) + 0.5, Y: float64(y) + 0.5}, mesh.SurfacePoint{Face: face}, padding
			for k := range uvs {
				point.Weights[k] = r2.Cross(r2.Sub(uvs[(k+1)%3], texel), r2.Sub(uvs[(k+2)%3], texel)) / area
				claim = min(claim, padding+point.Weights[k]*heights[k])
			}
			if float32(claim) > c.claims[y*side+x] {
				c.claims[y*side+x] = float32(claim)
				c.pixels.SetRGBA(x, y, colourAt(c.model.Position(point)))
			}
		}
	}
}
