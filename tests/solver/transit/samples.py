import openpyxl

STATIONS = "Café, A, 7\nMill, B, 16\nPark, C, 24\n"
LIST = "origin,destination,riders\nA,B,1029\nA,C,3\nB,C,40\n"
JOURNEYS = ((1, 2, 1029), (1, 3, 3), (2, 3, 40))
BY_STOPS = "stops,fare\n1,2.50\n2,3.10\n"
FEED = {
    "stops.txt": "stop_id,stop_name,zone_id,parent_station\nA,,z1,\ns2,Mill,,\np,,z1,s2\nC,,z2,\n",
    "fare_attributes.txt": "fare_id,price,currency_type\nin,2.50,USD\nout,3.10,USD\n",
    "fare_rules.txt": "fare_id,route_id,origin_id,destination_id\nin,,z1,z1\nout,,,z2\n",
}


def workbook(**sheets):
    book = openpyxl.Workbook()
    for title, rows in sheets.items():
        sheet = book.create_sheet(title)
        for row in rows:
            sheet.append(row)
    return book


def fares_of(ridership):
    return [ridership.case.fare(*pair) for pair in ((1, 1), (1, 2), (1, 3), (2, 3))]
