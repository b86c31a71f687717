"""Tables as people save them: tolerant readers and safe writers.

text, splitting, delimited     a text file's records, as cells
workbook, molecules            the same for XLSX, and for SMILES lists and SD files
layout, content                where the table starts, and which column identifies its rows
headers, quantities, survey    what the columns and the cells mean
earlier_results                which columns an earlier run wrote
table                          the reader that joins them: `read_table`
mixture_headers, mixture_table a laboratory's measurements of a pair
binary_table, property_table   binary parameters in; everything for a simulator out
writers                        output that is whole or absent
"""
