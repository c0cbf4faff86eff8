package table

import (
	"archive/zip"
	"bytes"
	"encoding/xml"
	"errors"
	"fmt"
	"io"
	"path"
	"strconv"
	"strings"

	"github.com/xuri/excelize/v2"
)

const (
	maxUnzippedBytes = 128 << 20
	maxStoredCells   = 4_000_000
	maxParts         = 10_000
	maxXMLDepth      = 64
	// maxElements counts all but rows, cells and their values: styles, shared texts and the like.
	maxElements = 1_000_000
)

// survey is what one pass over a workbook's XML finds. excelize reads a damaged
// sheet as a shorter one, and allocates by what the file claims, so the file is
// checked before excelize sees it.
type survey struct {
	// relations gives each sheet's relationship, and targets each relationship's part, in lower case.
	relations, targets map[string]string
	parts              map[string]*part

	elements, cells, storedCells int
	sharedTexts, longestText     int
}

type part struct {
	// merged holds ranges such as A2:A5.
	merged []string
	// uncalculated is the first cell that has a formula and no value.
	uncalculated string
	// sharedNeeded is the number of shared texts that the cells count on.
	sharedNeeded int
	widestRow    int
}

func surveyArchive(data []byte) (*survey, error) {
	archive, err := zip.NewReader(bytes.NewReader(data), int64(len(data)))
	if err != nil {
		return nil, fmt.Errorf("the workbook is damaged or cut short: %w", err)
	}
	if len(archive.File) > maxParts {
		return nil, fmt.Errorf("the workbook has more than the limit of %d parts", maxParts)
	}
	var unzipped uint64
	for _, file := range archive.File {
		// archive/zip refuses to read more than the size that is declared here.
		if unzipped += min(file.UncompressedSize64, maxUnzippedBytes+1); unzipped > maxUnzippedBytes {
			return nil, fmt.Errorf("the workbook unzips to more than the limit of %d MiB", maxUnzippedBytes>>20)
		}
	}
	s := &survey{relations: map[string]string{}, targets: map[string]string{}, parts: map[string]*part{}}
	for _, file := range archive.File {
		name := strings.ToLower(strings.ReplaceAll(file.Name, `\`, "/"))
		if extension := path.Ext(name); extension != ".xml" && extension != ".rels" {
			continue
		}
		if s.parts[name] != nil {
			return nil, fmt.Errorf("the workbook is damaged: it has %q twice", file.Name)
		}
		s.parts[name] = &part{}
		if err := s.readPart(file, name); err != nil {
			return nil, fmt.Errorf("workbook part %q: %w", file.Name, err)
		}
	}
	if len(s.relations) == 0 {
		return nil, errors.New("this archive is not an XLSX workbook; save the table as XLSX or CSV")
	}
	return s, nil
}

// sheet gives a sheet's part once it is known to be whole.
func (s *survey) sheet(name string) (*part, error) {
	p := s.parts[s.targets[s.relations[name]]]
	switch {
	case p == nil || p.sharedNeeded > s.sharedTexts:
		return nil, errors.New("the workbook is damaged: some of the sheet's content is missing")
	case p.widestRow*s.longestText > 2*maxTextBytes:
		return nil, fmt.Errorf("a row may have more than the limit of %d MiB of text", maxTextBytes>>20)
	}
	return p, nil
}

// partReader is the state of the pass over one part.
type partReader struct {
	*survey
	*part
	name               string
	depth, textBytes   int
	row, column, width int
	// The rest describes the current cell.
	reference, kind     string
	formula, hasContent bool
	children            int
}

func (s *survey) readPart(file *zip.File, name string) error {
	content, err := file.Open()
	if err != nil {
		return err
	}
	defer content.Close() //nolint:errcheck // Reading to the end has checked the checksum.
	source := &tokenLimit{Reader: content}
	decoder := xml.NewDecoder(source)
	decoder.CharsetReader = func(_ string, input io.Reader) (io.Reader, error) { return input, nil }
	r := partReader{survey: s, part: s.parts[name], name: name}
	inValue := false
	for err == nil {
		var token xml.Token
		token, err = decoder.Token()
		source.taken = 0
		switch token := token.(type) {
		case xml.StartElement:
			inValue = token.Name.Local == "v"
			err = r.start(token)
		case xml.EndElement:
			inValue = false
			r.end(token.Name.Local)
		case xml.CharData:
			r.textBytes += len(token)
			if inValue {
				err = r.value(string(token))
			}
		}
	}
	// Parts that hold no cell, such as customXml, may be in UTF-16.
	var syntax *xml.SyntaxError
	if errors.Is(err, io.EOF) || (errors.As(err, &syntax) && strings.HasPrefix(name, "customxml/")) {
		return nil
	}
	return err
}

// tokenLimit keeps the XML decoder from gathering a whole part as one token.
type tokenLimit struct {
	io.Reader
	taken int
}

func (l *tokenLimit) Read(buffer []byte) (int, error) {
	const limit = 4 << 20
	if l.taken > limit {
		return 0, fmt.Errorf("one tag or text is longer than the limit of %d MiB", limit>>20)
	}
	n, err := l.Reader.Read(buffer)
	l.taken += n
	return n, err
}

func attribute(element xml.StartElement, name string) string {
	for _, a := range element.Attr {
		if a.Name.Local == name {
			return a.Value
		}
	}
	return ""
}

func (r *partReader) start(element xml.StartElement) error {
	if r.depth++; r.depth > maxXMLDepth {
		return fmt.Errorf("elements nest deeper than the limit of %d", maxXMLDepth)
	}
	switch name := element.Name.Local; {
	case name == "row" && r.depth == 3:
		return r.startRow(attribute(element, "r"))
	case name == "c" && r.depth == 4 && r.row > 0:
		return r.startCell(element)
	case r.reference != "" && (name == "v" || name == "is" || name == "t" || name == "f"):
		r.formula = r.formula || name == "f"
		if r.children++; r.children <= 2 {
			return nil
		}
	case name == "si":
		r.sharedTexts, r.textBytes = r.sharedTexts+1, 0
	case name == "mergeCell":
		r.merged = append(r.merged, attribute(element, "ref"))
	case name == "sheet" && path.Base(r.name) == "workbook.xml":
		r.relations[attribute(element, "name")] = attribute(element, "id")
	case name == "Relationship" && path.Base(r.name) == "workbook.xml.rels":
		target := strings.ToLower(strings.ReplaceAll(attribute(element, "Target"), `\`, "/"))
		if !path.IsAbs(target) {
			target = path.Join("/", path.Dir(r.name), "..", target)
		}
		r.targets[attribute(element, "Id")] = target[1:]
	}
	if r.elements++; r.elements > maxElements {
		return fmt.Errorf("the workbook has more than the limit of %d styles, texts and other elements", maxElements)
	}
	return nil
}

func (r *partReader) startRow(written string) error {
	number := r.row + 1
	if written != "" {
		number, _ = strconv.Atoi(written) // 0 is refused next
	}
	if number <= r.row || number > excelize.TotalRows {
		return fmt.Errorf("the row after row %d has the number %q", r.row, written)
	}
	r.row, r.column, r.width = number, 0, 0
	return nil
}

func (r *partReader) startCell(element xml.StartElement) error {
	column := r.column + 1
	if written := attribute(element, "r"); written != "" {
		column, _, _ = excelize.CellNameToCoordinates(written) // -1 is refused next
	}
	_, err := strconv.Atoi("0" + attribute(element, "s"))
	if column <= r.column || column > maxColumns || err != nil {
		return fmt.Errorf("row %d has a damaged cell", r.row)
	}
	// The gaps count, since they are filled in when the row is read.
	if r.cells += column - r.column; r.cells > 4*maxCells {
		return fmt.Errorf("the workbook has more than the limit of %d cells in all its sheets", 4*maxCells)
	}
	if r.storedCells++; r.storedCells > maxStoredCells {
		return fmt.Errorf("the workbook stores more than the limit of %d cells", maxStoredCells)
	}
	r.column, r.width, r.children = column, r.width+1, 0
	r.widestRow = max(r.widestRow, r.width)
	r.reference, r.kind, r.formula, r.hasContent = Place(r.row, column-1), attribute(element, "t"), false, false
	return nil
}

func (r *partReader) value(written string) error {
	r.hasContent = true
	if r.kind != "s" || r.reference == "" {
		return nil
	}
	index, err := strconv.ParseUint(strings.TrimSpace(written), 10, 30)
	if err != nil {
		return fmt.Errorf("%s is damaged", r.reference)
	}
	r.sharedNeeded = max(r.sharedNeeded, int(index)+1)
	return nil
}

func (r *partReader) end(name string) {
	switch r.depth--; {
	case name == "si":
		r.longestText = max(r.longestText, r.textBytes)
	case name == "v" && r.kind == "str":
		// A formula's result may be the empty text.
		r.hasContent = true
	case name == "c":
		if r.formula && !r.hasContent && r.uncalculated == "" {
			r.uncalculated = r.reference
		}
		r.reference = ""
	}
}
