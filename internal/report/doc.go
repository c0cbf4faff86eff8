// Package report turns a verified plant into an access review, and writes it as
// a page, a summary in Markdown, a spreadsheet or SARIF. It decides no verdict,
// and reads no clock: the same plant gives the same bytes.
package report
