"""The counties that the quick tests compute. The end-to-end tests compute the nation.

Each county gets the rows that a national run gives it. Totals are of these counties alone.
"""

FEW_COUNTIES = frozenset(
    {
        # Story, IA and the counties round it, which can supply a plant.
        *("19169", "19015", "19153", "19127", "19079", "19083", "19099", "19049", "19187"),
        *("19001", "19003", "19005", "19141", "19183"),
        # Hall, NE and its neighbours, which irrigate.
        *("31079", "31001", "31019", "31081", "31093", "31121", "31029", "31047"),
        # The rest of the Corn Belt, and the Plains.
        *("17019", "17037", "17007", "27001", "29081", "29217", "29019", "20001", "20055"),
        *("20109", "38017", "46102", "30001", "08063"),
        # The South and the East, with forests and independent cities.
        *("01001", "01003", "12099", "13001", "13021", "22001", "47157", "48201", "51019"),
        *("10001", "10003", "10005", "11001", "09001", "23003"),
        *("24029", "36073", "54055"),
        # The West, with desert and timber.
        *("04027", "06019", "32001", "35013", "41043"),
    }
)
