package project

import (
	"image/color"
	"image/png"
	"io"
	"sync"

	"meshmatch/project/internal/meshfile"
	"meshmatch/render"
	"meshmatch/render/model"
	"meshmatch/solver/mesh"
)

const pictureWidth, pictureHeight = 1280, 720

// resultFile is one file of an exported run.
type resultFile struct {
	name   string
	write  func(*exporter, io.Writer, Side) error
	side   Side
	format Format // empty for a standard file
	coarse bool   // it needs the solution of the integer program
	common bool   // it needs a one-to-one map
}

func resultFiles() []resultFile {
	files := []resultFile{
		{name: "product_triangles.txt", write: (*exporter).productTriangles, coarse: true},
		{name: "common_faces.txt", write: (*exporter).commonFaces, common: true},
		{name: "match.png", write: (*exporter).picture},
		{name: "maps.npz", write: (*exporter).npz, format: FormatNPZ},
		{name: "maps.mat", write: (*exporter).mat, format: FormatMAT},
	}
	for _, side := range sides {
		letter, direction := side.letter(), side.direction()
		files = append(files,
			resultFile{name: direction + ".txt", write: (*exporter).vertexMap, side: side},
			resultFile{name: direction + ".bary.txt", write: (*exporter).pointMap, side: side},
			resultFile{name: "coarse_" + letter + ".off", write: (*exporter).coarseMesh, side: side, coarse: true},
			resultFile{name: "common_" + letter + ".off", write: (*exporter).commonMesh, side: side, common: true},
			resultFile{name: letter + ".ply", write: (*exporter).colouredMesh, side: side},
			resultFile{name: "overlap_" + letter + ".txt", write: (*exporter).mask, side: side, format: FormatMasks},
			resultFile{name: direction + ".csv", write: (*exporter).csv, side: side, format: FormatCSV},
			resultFile{name: direction + ".sparse.npz", write: (*exporter).sparse, side: side, format: FormatSparse},
		)
	}
	return files
}

// exporter writes the files of a run, all at the same time.
type exporter struct {
	*Run
	colours func() ([]color.NRGBA, []color.NRGBA)
}

func newExporter(run *Run) *exporter {
	return &exporter{run, sync.OnceValues(func() ([]color.NRGBA, []color.NRGBA) {
		return render.CorrespondenceColours(run.mesh(A), run.mesh(B), run.Map(A), run.Map(B))
	})}
}

func (e *exporter) vertexMap(w io.Writer, from Side) error {
	return writeTable(w, ' ', indexLayout.array(e.nearest(from)))
}

func (e *exporter) pointMap(w io.Writer, from Side) error {
	return writeTable(w, ' ', cornerLayout.array(e.corners(from)), weightLayout.array(e.weights(from)))
}

func (e *exporter) productTriangles(w io.Writer, _ Side) error {
	return writeTable(w, ' ', productLayout.array(e.Result.Coarse.Triangles))
}

func (e *exporter) coarseMesh(w io.Writer, side Side) error {
	return meshfile.WriteOFF(w, [...]*mesh.Mesh{e.Result.Coarse.A, e.Result.Coarse.B}[side])
}

func (e *exporter) colouredMesh(w io.Writer, side Side) error {
	onA, onB := e.colours()
	m := e.Setup.Inputs[side].Model
	return meshfile.WritePLY(w, &model.Model{
		Mesh: m.Mesh, Polygons: m.Polygons, FacePolygons: m.FacePolygons, Colors: [...][]color.NRGBA{onA, onB}[side],
	})
}

func (e *exporter) picture(w io.Writer, _ Side) error {
	picture := render.SideBySide(e.mesh(A), e.mesh(B), e.Map(A), e.Map(B), pictureWidth, pictureHeight)
	return (&png.Encoder{CompressionLevel: png.BestSpeed}).Encode(w, picture)
}

func (e *exporter) mask(w io.Writer, side Side) error {
	return writeTable(w, ' ', indexLayout.array(collect(e.Map(side), func(p mesh.SurfacePoint) int { return min(max(p.Face+1, 0), 1) })))
}

func (e *exporter) csv(w io.Writer, from Side) error {
	if _, err := io.WriteString(w, "vertex,nearest,v1,v2,v3,w1,w2,w3\n"); err != nil {
		return err
	}
	return writeTable(w, ',', indexLayout.array(count(len(e.Map(from)))), indexLayout.array(e.nearest(from)),
		cornerLayout.array(e.corners(from)), weightLayout.array(e.weights(from)))
}
