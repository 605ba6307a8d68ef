"""Results as people read them: tables, workbooks, figures and the HTML report."""
