"""What only the workbench's page needs, around the model in `fdlib.book.workbench`."""
