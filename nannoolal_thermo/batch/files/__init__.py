"""Tables as people save them: tolerant readers and safe writers.

text, delimited, workbook, molecules   a file's records, as cells
headers, quantities                    what the columns and the cells mean
table                                  the reader that joins them: `read_table`
writers, replacement                   output that is whole or absent
"""
