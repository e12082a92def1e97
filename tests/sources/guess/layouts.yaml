# Tables in the shapes that publishers and spreadsheets give them, with invented figures.
# Each has its sources, and then what is read (totals, shares, urban, cities) or part of the refusal.

titles, notes and empty rows and columns:
  total: |
    ,Table 3. Population by province,,,
    ,(in thousands),,,
    ,,,,
    ,Province,1991,,2001*
    ,,,,
    ,North,120.5,,130
    ,South (a),80,,..
    ,,,,
    ,* Provisional,,,
    ,"Source: Census office, 2003",,,
  totals: {North: {1991: 120500, 2001: 130000}, South: {1991: 80000}}

the unit in a note below:
  total: |
    year,population
    1991,120
    2001,130
    Note: figures in thousands
  totals: {lone: {1991: 120000, 2001: 130000}}

a threshold in the title is not a unit:
  cities: |
    Cities of over 1 million inhabitants and towns with 100 000 or more
    City,1991,2001
    Alba,1200000,1300000
  cities read: {Alba: {1991: 1200000, 2001: 1300000}}

DataBank:
  urban: |
    Country Name,Country Code,Series Name,Series Code,1990 [YR1990],2000 [YR2000]
    Kenya,KEN,"Population, total",SP.POP.TOTL,1000,2000
    Kenya,KEN,Urban population,SP.URB.TOTL,200,..
    Kenya,KEN,Urban population (% of total population),SP.URB.TOTL.IN.ZS,20,25
    Kenya,KEN,Urban population growth (annual %),SP.URB.GROW,4.1,4.4
    Kenya,KEN,GDP (current US$),NY.GDP.MKTP.CD,5,6
    ,,,,,
    Data from database: World Development Indicators,,,,,
    Last Updated: 12/19/2023,,,,,
  shares: {KEN: {1990: 0.2, 2000: 0.25}}
  totals: {KEN: {1990: 1000, 2000: 2000}}

DataBank with series in columns:
  urban: |
    Time,Time Code,Country Name,Country Code,"Population, total [SP.POP.TOTL]",Urban population [SP.URB.TOTL]
    1990,YR1990,Kenya,KEN,1000,200
    2000,YR2000,Kenya,KEN,2000,500
  shares: {KEN: {1990: 0.2, 2000: 0.25}}

UNdata by residence and sex:
  urban:
    where: {Sex: Both Sexes}
    text: |
      "Country or Area","Year","Area","Sex","Record Type","Source Year","Value","Value Footnotes"
      "Chad","1993","Total","Both Sexes","Census","1995","1000",""
      "Chad","1993","Total","Male","Census","1995","490","1"
      "Chad","1993","Urban","Both Sexes","Census","1995","250",""
      "Chad","1993","Rural","Both Sexes","Census","1995","750",""

      "footnoteSeqID","Footnote"
      "1","Excluding nomads."
  shares: {Chad: {1993: 0.25}}

the statistical yearbook:
  total: |
    T02,"Population, density and surface area",,,,,
    Region/Country/Area,,Year,Series,Value,Footnotes,Source
    4,Afghanistan,2010,Population mid-year estimates (millions),28.19,,"United Nations"
    4,Afghanistan,2010,Population mid-year estimates for males (millions),14.24,,"United Nations"
    4,Afghanistan,2010,Population density,43.4,,"United Nations"
    8,Albania,2010,Population mid-year estimates (millions),2.91,,"United Nations"
  totals: {"4": {2010: 28190000}, "8": {2010: 2910000}}

Eurostat's packed keys and flags:
  total: "freq,indic_de,geo\\TIME_PERIOD\t2019 \t2020 \nA,JAN,BE\t11455519 b\t11522440 \nA,JAN,EL\t: \t10718565 ep\n"
  totals: {BE: {"2019-01-01": 11455519, "2020-01-01": 11522440}, EL: {"2020-01-01": 10718565}}

Eurostat's SDMX:
  total: |
    DATAFLOW,LAST UPDATE,freq,unit,age,sex,geo,TIME_PERIOD,OBS_VALUE,OBS_FLAG
    ESTAT:DEMO_PJAN(1.0),11/04/24 23:00:00,A,NR,TOTAL,T,AT,2019,8858775,
    ESTAT:DEMO_PJAN(1.0),11/04/24 23:00:00,A,NR,TOTAL,T,BE,2019,11455519,b
  totals: {AT: {"2019-01-01": 8858775}, BE: {"2019-01-01": 11455519}}

Eurostat's spreadsheet:
  total: |
    Data extracted on 05/03/2024 10:00:00 from [ESTAT];;;;
    Dataset: ;Population on 1 January [tps00001];;;
    Last updated: ;15/02/2024 23:00;;;
    ;;;;
    TIME;2019;;2020;
    GEO (Labels);;;;
    European Union - 27 countries (from 2020);446 559 279;bep;447 485 231;ep
    Belgium;11 455 519;;11 522 440;
    Denmark;5 806 081;;:;
    ;;;;
    Special value;;;;
    :;not available;;;
    b;break in time series;;;
  totals:
    European Union - 27 countries (from 2020): {"2019-01-01": 446559279, "2020-01-01": 447485231}
    Belgium: {"2019-01-01": 11455519, "2020-01-01": 11522440}
    Denmark: {"2019-01-01": 5806081}
  aggregates: [European Union - 27 countries (from 2020)]

WPP with two days of the year:
  total: |
    SortOrder,LocID,Notes,ISO3_code,ISO2_code,SDMX_code,LocTypeID,LocTypeName,ParentID,Location,VarID,Variant,Time,TPopulation1Jan,TPopulation1July,TPopulationMale1July,PopDensity
    1,900,,,,1,1,World,0,World,2,Medium,1950,2477674.732,2499322.157,1246647.97,19.17
    2,516,,NAM,NA,516,4,Country/Area,913,Namibia,2,Medium,1950,462.1,466.5,230.1,0.5
  totals: {"900": {1950: 2499322157}, "516": {1950: 466500}}
  aggregates: ["900"]

FAOSTAT:
  urban: |
    Domain Code,Domain,Area Code (M49),Area,Element Code,Element,Item Code,Item,Year Code,Year,Unit,Value,Flag
    OA,Annual population,'004,Afghanistan,511,Total Population - Both sexes,3010,Population - Est. & Proj.,2000,2000,1000 persons,20000,X
    OA,Annual population,'004,Afghanistan,561,Urban population,3010,Population - Est. & Proj.,2000,2000,1000 persons,4500,X
  shares: {"004": {2000: 0.225}}
  totals: {"004": {2000: 20000000}}

Statistics Canada:
  total: |
    "REF_DATE","GEO","DGUID","UOM","UOM_ID","SCALAR_FACTOR","SCALAR_ID","VECTOR","COORDINATE","VALUE","STATUS","DECIMALS"
    "2020","Ontario","2016A000235","Persons","249","thousands","3","v12","7","14726.0","","1"
    "2020","Quebec","2016A000224","Persons","249","thousands","3","v11","6","8576.6","","1"
  totals: {Ontario: {2020: 14726000}, Quebec: {2020: 8576600}}

a power of ten for each row:
  total: |
    REF_AREA,TIME_PERIOD,OBS_VALUE,UNIT_MULT
    KEN,2000,31,6
    TUV,2000,9400,0
  totals: {KEN: {2000: 31000000}, TUV: {2000: 9400}}

the US Census Bureau's estimates:
  total: |
    SUMLEV,STATE,COUNTY,STNAME,CTYNAME,ESTIMATESBASE2020,POPESTIMATE2020,POPESTIMATE2021,NPOPCHG2021,BIRTHS2021
    050,01,001,Alabama,Autauga County,58802,58902,59210,308,686
    050,02,001,Alaska,Aleutians,3420,3430,3410,-20,12
  totals: {"001, Alabama": {2020: 58902, 2021: 59210}, "001, Alaska": {2020: 3430, 2021: 3410}}

Wikipedia's historical population:
  cities: |
    Year	Pop.	±% p.a.
    1981[3]	19,034	—
    1991	26,052[a]	+3.19%
    2011 (est.)	29,007	−0.23%
  cities read: {lone: {1981: 19034, 1991: 26052, 2011: 29007}}

Wikipedia's list of cities:
  cities: |
    Rank,City,District,2011 census[4],2001 census,Change,Area (km2)
    1,Gaborone[b],South-East,"231,592","186,007",+24.5%,169
    2,Francistown,North-East,"98,961","83,023",+19.2%,79
  cities read: {Gaborone: {2001: 186007, 2011: 231592}, Francistown: {2001: 83023, 2011: 98961}}

census dates in the header:
  cities: |
    Name,Status,Population Census 1991-08-21,Population Census 2001-08-17
    Alba,Town,1200,1300
  cities read: {Alba: {"1991-08-21": 1200, "2001-08-17": 1300}}

years above residence:
  urban: |
    District,1991,,,2001,,
    ,Total,Urban,Rural,Total,Urban,Rural
    Hill,1000,200,800,2000,500,1500
    Lake,500,-,500,800,80,720
  shares: {Hill: {1991: 0.2, 2001: 0.25}, Lake: {1991: 0, 2001: 0.1}}

residence above years:
  urban: |
    ,Total population,,Urban population,
    State,1991,2001,1991,2001
    Hill,1000,2000,200,500
  shares: {Hill: {1991: 0.2, 2001: 0.25}}

residence above sex, with numbered columns:
  urban: |
    Census year,Total,,,Urban,,
    ,Persons,Males,Females,Persons,Males,Females
    (1),(2),(3),(4),(5),(6),(7)
    1991,"8,58,545",430000,428545,"1,71,709",90000,81709
  shares: {lone: {1991: 0.2}}

counts and percentages side by side:
  urban: |
    Year,Population ('000),,,Per cent,
    ,Total,Urban,Rural,Urban,Rural
    1991,1000,200,800,20,80
  shares: {lone: {1991: 0.2}}
  totals: {lone: {1991: 1000000}}

a row of units below the header:
  urban: |
    Year,Total,Urban
    ,thousands,%
    1991,1000,20
  shares: {lone: {1991: 0.2}}
  totals: {lone: {1991: 1000000}}

stems:
  urban: |
    code,name,pop_1991,pop_2001,urban_1991,urban_2001,density_2001
    01,Hill,1000,2000,200,500,3.4
  shares: {"01": {1991: 0.2, 2001: 0.25}}

merged cells:
  urban: |
    State,Residence,1991,2001
    Hill,Total,1000,2000
    ,Urban,200,500
    Lake,Total,500,800
    ,Urban,50,400
  shares: {Hill: {1991: 0.2, 2001: 0.25}, Lake: {1991: 0.1, 2001: 0.5}}

measures down the side of one area:
  urban: |
    ,1991,2001
    Total population,1000,2000
    Urban population,200,500
    Rural population,800,1500
  shares: {lone: {1991: 0.2, 2001: 0.25}}

districts called Urban and Rural:
  total: |
    District,2001,2011
    Bangalore Urban,6537124,9621551
    Bangalore Rural,850968,990923
  totals: {Bangalore Urban: {2001: 6537124, 2011: 9621551}, Bangalore Rural: {2001: 850968, 2011: 990923}}

a column for each place:
  cities: |
    Year,Alba,Brill,Total
    1991,1200,1950,3150
    2001,1300,2010,3310
  cities read: {Alba: {1991: 1200, 2001: 1300}, Brill: {1991: 1950, 2001: 2010}}

counts that look like years:
  cities: |
    town,1991,2001,2011
    Alba,1200,1300,1400
    Brill,1950,2010,2020
  cities read: {Alba: {1991: 1200, 2001: 1300, 2011: 1400}, Brill: {1991: 1950, 2001: 2010, 2011: 2020}}

names that recur, and subtotals:
  total: |
    State,County,2000,2010
    Ohio,,300,330
    Ohio,Washington,100,110
    Ohio,Adams,200,220
    Utah,Washington,400,440
    Utah,Total,400,440
  totals:
    Ohio total: {2000: 300, 2010: 330}
    Washington, Ohio: {2000: 100, 2010: 110}
    Adams: {2000: 200, 2010: 220}
    Washington, Utah: {2000: 400, 2010: 440}
    Total: {2000: 400, 2010: 440}
  aggregates: [Ohio total, Total]

headings among the rows:
  total: |
    Province,1991,2001
    Coastal provinces,,
    North,1200,1300
    Inland provinces,,
    South,800,900
  said: "taken as headings: Coastal provinces, Inland provinces."
  totals: {North: {1991: 1200, 2001: 1300}, South: {1991: 800, 2001: 900}}

row numbers and land area:
  total: |
    ,id,Province,Area,Year,Population
    0,1,North,1200.5,1991,500
    1,2,North,1200.5,2001,600
    2,3,South,88.1,1991,700
  totals: {North: {1991: 500, 2001: 600}, South: {1991: 700}}

German:
  total: |
    sep=;
    Gemeinde;Stichtag;Einwohner
    Köln;09.05.2011;1.005.775
    Aach;09.05.2011;2.138
  totals: {Köln: {"2011-05-09": 1005775}, Aach: {"2011-05-09": 2138}}

Brazilian:
  urban: |
    "Tabela 202 - População residente, por situação do domicílio"
    "Cód.";"Município";"Ano";"Total";"Urbana";"Rural"
    "1100015";"Alta Floresta (RO)";"2010";"24000";"12000";"12000"
    "Fonte: IBGE - Censo Demográfico"
  shares: {"1100015": {2010: 0.5}}

headers in another language, named:
  total:
    columns: {area: Maakunta, year: Vuosi, population: Väkiluku}
    text: |
      Väestö
      Maakunta;Vuosi;Väkiluku;Muutos
      Lappi;2000;191768;-1,3
  totals: {Lappi: {2000: 191768}}

a header repeated on each page:
  total: |
    area,year,population
    A,1991,500
    area,year,population
    A,2001,600
  totals: {A: {1991: 500, 2001: 600}}

a date where one is known, else the year:
  urban: |
    year,date,percent urban
    1991,21 August 1991,45.7%
    2001,,54.2 %
  shares: {lone: {"1991-08-21": 0.457, 2001: 0.542}}

a decimal comma in shares:
  urban: "year;% urban\n1991;45,712\n"
  shares: {lone: {1991: 0.45712}}

the decimal mark from the column beside:
  total: {unit: thousands, text: "area;1991;2001\nA;1.234;1.300,5\n"}
  totals: {A: {1991: 1234000, 2001: 1300500}}

since and until go by the calendar:
  total: {since: 1991, until: 2001, text: "date,population\n1990-12-31,400\n1991-01-01,500\n2001-12-31,600\n2002-01-01,700\n"}
  totals: {lone: {"1991-01-01": 500, "2001-12-31": 600}}

rounded parts need not add up exactly:
  urban: {unit: thousands, text: "year,urban,rural,total\n1991,2501,7500,10000\n"}
  shares: {lone: {1991: 0.2501}}

a total and the rural population:
  urban: "year,total,rural\n1991,1000,800\n"
  shares: {lone: {1991: 0.2}}

estimates joined to a projection:
  total: ["year,population\n2000,500\n2010,600\n", "year,population\n2010,600\n2020,700\n"]
  totals: {lone: {2000: 500, 2010: 600, 2020: 700}}

Namibia:
  total: "iso2,year,population\nNA,1991,1400000\nZA,1991,NA\nZA,2001,45000000\n"
  totals: {NA: {1991: 1400000}, ZA: {2001: 45000000}}

inline censuses:
  urban: {values: {Hill: {1991: {urban: 200, total: 1000}}, "2001": {1991: {urban: 50, rural: 50}}}}
  shares: {Hill: {1991: 0.2}, "2001": {1991: 0.5}}

inline rows:
  total: {values: [{area: "008", year: 1991, population: "1,200"}, {area: "NO", date: "1991-08-21", population: 900}]}
  totals: {"008": {1991: 1200}, "NO": {"1991-08-21": 900}}

inline cities within areas:
  cities: {values: {North: {Alba: {1991: 1200}}, South: {Brill: {1991: 900}}}}
  cities read: {Alba: {1991: 1200}, Brill: {1991: 900}}

one census, dated only in its title:
  urban: |
    Population by residence, 2018
    Country,Urban,Rural
    Kenya,250,750
  said: "took 2018 from the title"
  shares: {Kenya: {2018: 0.25}}

long-run estimates:
  total: {since: 1950, text: "Entity,Year,Population (historical)\nKenya,-10000,400\nKenya,900,900\nKenya,1990,23000\n"}
  totals: {Kenya: {1990: 23000}}

a column that only says what kind of place a row is:
  total: |
    Code,Name,Geography,Mid-2021
    E06000047,County Durham,Unitary Authority,521346
    E06000005,Darlington,Unitary Authority,108222
  totals: {E06000047: {2021: 521346}, E06000005: {2021: 108222}}

a filter beside merged cells:
  total:
    where: {Sex: Total}
    text: "State,Sex,1991\nHill,Male,490\n,Total,1000\nLake,Male,240\n,Total,500\n"
  totals: {Hill: {1991: 1000}, Lake: {1991: 500}}

variants that share no year:
  total: "variant,year,population\nHigh,2020,500\nLow,2030,600\n"
  said: "unless you mean to use these under variant: High, Low."

# Refusals

percentages beside totals:
  urban: "Year,Total,Urban\n1991,1326796,45.7\n"
  refused: "Set `unit` to percent"

another series from the same publisher:
  urban: "Country Code,Indicator Name,1990,2000\nKEN,Urban population growth (annual %),4.5,4.4\n"
  refused: 'this is "Urban population growth (annual %)"'

a slip that looks like a decimal comma:
  total: "year\tpopulation\n1981\t1,100\n1991\t12,34\n2001\t1,300\n"
  refused: "Set `decimal`"

a repeated year:
  cities: "city,year,population\nLobatse,1991,26100\nLobatse,2001,29689\nLobatse,1991,26052\n"
  refused: "cities.csv:4: Lobatse has two counts for 1991 (26,052 here, 26,100 on line 2). Keep one."

sexes in one column:
  total: "area,sex,year,population\nA,Male,1991,500\nA,Total,1991,1000\n"
  refused: "They differ in sex: choose with, for example, where: {sex: Total}."

variants across one area:
  total: "variant,2020,2030\nHigh,500,700\nMedium,500,600\n"
  refused: "where: {variant: Medium}"

two columns for one year:
  total: "area,1991,1991\nA,500,600\n"
  refused: "total.csv:1: Several columns could be the"

parts that disagree:
  total: ["year,population\n2010,600\n", "year,population\n2010,610\n"]
  refused: "total1.csv:2: lone has two figures for 2010 (610 here, 600 in total0.csv:2)"

urban above total:
  urban: "area,year,urban,total\nA,1991,1200,1000\n"
  refused: "urban.csv:2: A in 1991 has 1,200 urban, above its total of 1,000."

parts that do not add up:
  urban: "year,urban,rural,total\n1991,200,700,1000\n"
  refused: "urban.csv:2: The area in 1991 has urban and rural that add up to 900, not to its total of 1,000."

a negative count:
  total: "year,population\n1991,500\n2001,-600\n"
  refused: "total.csv:3: The area has -600 for 2001, which is negative."

over 100 per cent:
  urban: "year,percent_urban\n1991,101\n"
  refused: "urban.csv:2: The area has 101% for 1991, which is over 100%."

fractions:
  urban: "year,percent_urban\n1991,0.45\n2001,0.54\n"
  refused: "Set `unit` to fraction or percent."

percentages as counts:
  urban: "area,1991,2001\nA,45,54\n"
  refused: "Set `unit` to percent, fraction, persons, thousands or millions."

totals in thousands, unsaid:
  total: "year,population\n1991,1327\n2001,1681\n"
  urban: "year,urban\n1991,606000\n"
  refused: "about 457 times those of total.csv (read as persons). One may be in thousands"

urban in thousands, unsaid:
  total: "year,population\n1991,1327000\n2001,1681000\n"
  urban: "year,urban\n1991,606\n"
  refused: "One may be in thousands"

a projection in thousands, unsaid:
  total: ["year,population\n2000,500000\n2010,600000\n", "year,population\n2020,700\n"]
  refused: "One may be in thousands"

lakhs:
  total: "Population (in lakhs)\nyear,population\n1991,846\n"
  totals: {lone: {1991: 84600000}}

a doubtful decimal mark:
  total: {unit: thousands, text: "year;population\n1991;1.234\n"}
  refused: "total.csv:2: 1.234 could be 1234 or a number with three decimals. Set `decimal`"

two decimal marks in a column:
  total: "year;population\n1981;1100,5\n1991;1200,5\n2001;1300.5\n"
  refused: "total.csv:4: 1300.5 under population is not a number with a decimal comma"

a doubtful date:
  urban: "date,percent_urban\n01/02/1991,45\n"
  refused: "urban.csv:2: 01/02/1991 could have its day or its month first. Set `date_order`"

a period:
  total: "year,population\n1980,400\n1990-91,500\n"
  refused: "total.csv:3: 1990-91 is a period."

periods across the header:
  total: "area,1990-91,2000-01\nA,400,500\n"
  refused: "a period is not a year"

a mistyped year across the header:
  total: "area,1981,199l,2001\nA,400,500,600\n"
  said: "199l"

an unquoted separator:
  total: "area,year,population\nA,1991,1,234\n"
  refused: "total.csv:2: This row has more cells than the header."

an unclosed quotation mark:
  total: "area,year,population\n\"A,1991,500\nA,2001,600\nA,2011,700\n"
  refused: "total.csv:2: A quotation mark opens here"

a malformed last row:
  total: "area,1991,2001\nA,500,600\nB,five,six\n"
  refused: "total.csv:3: five under 1991 is not a number."

a row with no area:
  total: "area,year,population\nA,1991,500\nA,2001,600\n,2011,700\n"
  refused: "total.csv:4: This row has figures but no area."

a second table:
  total: "area,1991,2001\nA,500,600\n\narea,2011,2021\nA,700,800\n"
  refused: "total.csv:4: A second table starts here."

the wrong file:
  total: "Urban population\narea,1991\nA,500\n"
  refused: "The title says that this is the urban population, but it is sources.total."

a misspelt column:
  total: {columns: {population: Headcont}, text: "year,Headcount\n1991,500\n"}
  refused: "columns.population: No column is headed Headcont. Did you mean Headcount?"

a misspelt filter:
  total: {where: {variant: Medum}, text: "variant,year,population\nMedium,1991,500\n"}
  refused: "where: No row has Medum under variant. Did you mean Medium?"

no header:
  total: "1991,500\n2001,600\n"
  refused: "Found no header row"

a web page:
  total: "<!DOCTYPE html><html><body>Not found</body></html>"
  refused: "This is a web page"

an empty file:
  total: ""
  refused: "This file is empty."

which area is meant:
  total: "area,year,population\nA,1991,500\nB,1991,600\n"
  urban: "year,urban\n1991,200\n"
  refused: "This does not say which of the 2 areas"

WUP 2025's cities, in thousands without saying so:
  cities: |
    Index,Location,LocID,ISO3_Code,City_Code,City_Name,Capital,PWCent_Latitude,1975,1976
    1,Namibia,516,NAM,102,Alba,1,-22.5,,61.25
  cities read: {"102": {1976: 61250}}

UNdata's copy of WPP:
  total: |
    "Country or Area","Year(s)","Variant","Value"
    "Chad","2020","Medium","8178.7"
  totals: {Chad: {2020: 8178700}}

counts with three decimals:
  total: "area,2000,2010\nA,1234.567,1345.678\n"
  said: with decimals were read as persons

the yearbook's capitals are not totals:
  urban: |
    Area Code,Area Name,Year,Series,Capital City,Value
    4,Afghanistan,2005,Urban population (percent),,20
    4,Afghanistan,2005,Capital city population (thousands),Alba,"2,000"
    8,Albania,2005,Urban population (percent),,40
  shares: {"4": {2005: 0.2}, "8": {2005: 0.4}}
  no totals: true

nor is the labour force:
  urban: |
    Country Name,Year,Indicator Name,Value
    Kenya,2020,Urban population,14000
    Kenya,2020,"Labor force, total",23000
  no totals: true

a series that only sounds right:
  total: |
    Country Name,Indicator Name,2019,2020
    Kenya,"Population ages 65 and above, total",1300,1400
  said: check that this series is the one meant

Our World in Data's estimates beside its projection:
  total: |
    Entity,Code,Year,population__sex_all__age_all__variant_estimates,population__sex_all__age_all__variant_medium__projected
    Chad,TCD,2023,4100,
    Chad,TCD,2024,,4200
  totals: {TCD: {2023: 4100, 2024: 4200}}

a source named in the header:
  urban: |
    Entity,Year,Urban population (UN World Urbanization Prospects 2018),Rural population (UN World Urbanization Prospects 2018)
    Chad,1950,200,800
  shares: {Chad: {1950: 0.2}}

counts beside relative figures, by residence:
  urban: |
    ISO3_Code,Category,Year,Pop,Pop_Rel
    AGO,Rural,1950.0,800,0.8
    AGO,Urban,1950.0,200,0.2
  shares: {AGO: {1950: 0.2}}

the FAO's own codes, and its two Chinas:
  total: |
    Area Code,Area Code (M49),Area,Element,Unit,Y1950,Y1950F,Y1951,Y1951F
    351,'159,China,Total Population - Both sexes,1000 No,550,X,,
    41,'156,"China, mainland",Total Population - Both sexes,1000 No,540,X,,
  totals: {"159": {1950: 550000}, "156": {1950: 540000}}
  aggregates: ["159"]

Gapminder's abbreviations:
  total: "country,1800,1801,1802\nChad,950,12.4k,1.25M\n"
  totals: {Chad: {1800: 950, 1801: 12400, 1802: 1250000}}

a census beside the estimates of its year:
  cities: |
    STATE,PLACE,NAME,CENSUS2010POP,ESTIMATESBASE2010,POPESTIMATE2010,POPESTIMATE2011
    1,124,Alba,A,2705,2700,2690
  cities read: {"124": {2010: 2700, 2011: 2690}}

INSEE's labels above its variables:
  total: |
    Code géographique;Département;Libellé géographique;Population en 2021;Population en 2020
    CODGEO;DEP;LIBGEO;PMUN2021;PMUN2020
    01001;01;Alba;830;800
    01002;01;Brill;260;250
  totals: {"01001": {2020: 800, 2021: 830}, "01002": {2020: 250, 2021: 260}}

dates under no label:
  total: ";Bevölkerung\n31.12.2020;83.100.000\n"
  totals: {lone: {"2020-12-31": 83100000}}

India's table of censuses:
  total: |
    State Code,India/State/Union Territory,Census Year,Persons
    01,Hill,1901 $,"2,100"
    ,,1911 @,"2,200"
  totals: {"01": {1901: 2100, 1911: 2200}}

quarters:
  total: |
    "Geography","Q1 2020","Q2 2020"
    "","Persons",
    "Hill","8,500","8,600"
  refused: a period is not a year

January among other months:
  total: "REF_DATE,VALUE\n2000-01,3000\n2000-04,3100\n"
  totals: {lone: {"2000-01-15": 3000, "2000-04-15": 3100}}

the end of the year in figures:
  total: "Population 31.12. by area and year\nArea;2019\nHill;1600\n"
  totals: {Hill: {"2019-12-31": 1600}}

the day and the unit in notes:
  total: "area,2019,2020\nA,150,\nPopulation as of 1 January.\nUnit: 1000 persons\n"
  totals: {A: {"2019-01-01": 150000}}

Eurostat without a word on the day:
  total: "freq,unit,geo\\TIME_PERIOD\t2019 \t2020 \nA,NR,BE\t1100 \t1200 \n"
  said: mostly of 1 January

units run into the header:
  urban: "year,pop_k,UrbanThousands\n2000,500,200\n"
  totals: {lone: {2000: 500000}}
  shares: {lone: {2000: 0.4}}

ids that look like comments and footnotes:
  total: |
    area,year,population
    #country,#date,#population
    #1,2000,110
    Ward (1),2000,120
    Ward (2),2010,130
    Star*,2000,140
    Hill,2000,150
    Hill*,2010,160
    #Hill,2020,170
  totals:
    "#1": {2000: 110}
    Ward (1): {2000: 120}
    Ward (2): {2010: 130}
    Star*: {2000: 140}
    Hill: {2000: 150, 2010: 160}

two spellings in one year:
  total: "area,year,population\nGeorgia,2000,500\nGEORGIA,2000,600\n"
  refused: GEORGIA and Georgia were taken as one place

a hamlet:
  total: "area,year,population\nA,2000,48\n"
  totals: {A: {2000: 48}}
  said: may not be persons

states above their own districts:
  total: |
    area,2000,2010
    North,3234,3445
    Alba,1111,1222
    Brill,2123,2223
    South,1501,1703
    Cove,701,801
    Dale,800,902
  apparent sums: [North, South]

one fraction among percentages:
  urban: "year,percent_urban\n1991,45\n2001,0.5\n"
  said: fractions among percentages

one figure in thousands:
  total: "year,population\n1991,1500000\n2001,1700\n"
  said: thousands among persons

one age group:
  total: "year,age,population\n1991,0-14,1500\n"
  said: "under age: 0-14"

# Layouts that are declared, or told from what the columns hold

no header, by letters:
  total: {header: none, columns: {area: $B, population: {1991: $C, 2001-08-17: $D}}, text: ",Hill,500,600\n"}
  totals: {Hill: {1991: 500, "2001-08-17": 600}}

periods, each given its year:
  total: {columns: {population: {1990: "1990-91", 2000: $C}}, text: "area,1990-91,2000-01\nA,400,500\n"}
  totals: {A: {1990: 400, 2000: 500}}

a header that is really a letter:
  total: {columns: {population: $B}, text: "year,other,$B\n1991,700,500\n"}
  totals: {lone: {1991: 500}}

the second of two tables:
  total: {header: 4, rows: 5-, text: "area,1991\nA,500\n\narea,2011\nA,700\n"}
  totals: {A: {2011: 700}}

rows that end before the figures do:
  total: {rows: 2, text: "area,1991\nA,500\nB,600\n"}
  said: row 3 has figures too

rows counted past a line break in a cell:
  total: {rows: 3, text: "\"the\narea\",1991\nA,500\nB,600\n", columns: {area: $A}}
  totals: {B: {1991: 600}}

a code in two columns:
  cities: {columns: {city: [$A, $B]}, year: 2021, text: "S,M,Name,Population\n11,001,Alba,500\n12,001,Alba,600\n"}
  cities read: {"11001": {2021: 500}, "12001": {2021: 600}}

a unit for each column:
  total: {unit: {$B: lakhs, $C: 10000}, separator: ":", day: 1 January, text: "area:1991:2001\nA:5:60\n"}
  totals: {A: {"1991-01-01": 500000, "2001-01-01": 600000}}

a year for a table that has others:
  total: {year: 2001, text: "area,1991,2001\nA,500,600\n"}
  refused: "year: This table has times of its own: 1991."

a date for the one year of a header:
  total: {date: "2001-08-17", text: "area,Population 2001\nA,500\n"}
  totals: {A: {"2001-08-17": 500}}

a first count that could be a year:
  cities: "Falu,Lakosok\nAlba,2015\nBrill,934\n"
  refused: "could be a header of years, or counts under row 1"

a later count that looks like a year:
  cities: {year: 2011, text: "Falu,Lakosok\nAlba,934\nBrill,2015\n"}
  cities read: {Alba: {2011: 934}, Brill: {2011: 2015}}

years below each place's name:
  total: "Year,Population\nHill,\n1991,500\n2001,600\nLake,\n1991,300\n2001,400\n"
  totals: {Hill: {1991: 500, 2001: 600}, Lake: {1991: 300, 2001: 400}}

the sum of the sexes, in words unknown:
  total: "Eneo,Mwaka,Me,Ke,Wote\nHill,1991,240,260,500\nHill,2001,290,310,600\n,,,,\nLake,1991,140,160,300\n"
  totals: {Hill: {1991: 500, 2001: 600}, Lake: {1991: 300}}

sexes in words unknown are not districts:
  total: "Province,Jinsia,1991\nHill,Me,240\nHill,Ke,260\nLake,Me,140\nLake,Ke,160\n"
  refused: "If that column names places, write columns: {area: Jinsia}"

namesakes in provinces of an unknown header:
  total: "Mkoa,Eneo,1991\nHill,Alba,500\nHill,Centre,600\nLake,Centre,300\nLake,Dale,400\nLake,Eden,450\n"
  totals: {Alba: {1991: 500}, "Centre, Hill": {1991: 600}, "Centre, Lake": {1991: 300}, Dale: {1991: 400}, Eden: {1991: 450}}

the decimal mark from a column that is not read:
  total: {unit: thousands, text: "area;density;1991\nA;35,66;24.282\n"}
  totals: {A: {1991: 24282000}}

a date that could go either way:
  total: "date;population\n01.02.1991;500\n"
  said: 01.02.1991 was read with its day first
  totals: {lone: {"1991-02-01": 500}}

a threshold in ten thousands is not a unit:
  cities: "人口100万人以上の都市\nCity,2020\nAlba,1200000\n"
  cities read: {Alba: {2020: 1200000}}

marks on both sides of a name:
  cities: "Town,1991\n**Hill Town**,500\n*Lake* (1),600\n"
  cities read: {Hill Town: {1991: 500}, Lake: {1991: 600}}

marks on both sides of an id:
  cities: "city,1991\n**Hill Town**,500\n"
  cities read: {"**Hill Town**": {1991: 500}}

a fault in a year that is not wanted:
  total: {since: 2000, text: "year,population\n1990-91,400\n1995,many\n2001,600\n"}
  totals: {lone: {2001: 600}}

a projection that disagrees with the estimates:
  total: "year,Total population,Projected population\n2000,500,\n2010,600,610\n2020,,700\n2030,,800\n"
  said: "were not read. To join one, list both under `columns`: Projected population"

a measure that is not wanted:
  urban: {columns: {rural: none}, text: "area,year,total,urban,rural\nA,1991,1000,400,500\n"}
  shares: {A: {1991: 0.4}}

a total that is not wanted:
  urban: {columns: {total: none}, text: "area,year,total,urban,rural\nA,1991,1000,400,400\n"}
  shares: {A: {1991: 0.5}}

censuses beside a projection, in Spanish:
  total: "Provincia,Censo 2001,Censo 2011,Proyección 2021\nA,5000,6000,7000\n"
  totals: {A: {2001: 5000, 2011: 6000, 2021: 7000}}

a year under a word unknown is not dropped in silence:
  total: "Province,Census 2001,Census 2011,% change,CS 2016\nA,5000,6000,20,7000\n"
  said: "so their columns were left out: CS 2016."
  totals: {A: {2001: 5000, 2011: 6000}}

a unit in brackets below each year:
  total: "都道府県,2015,2020\n,(千人),(千人)\n北海道,5382,5225\n青森県,1308,1238\n"
  totals: {北海道: {2015: 5382000, 2020: 5225000}, 青森県: {2015: 1308000, 2020: 1238000}}

a number and its share of the whole below each year:
  total: "Region,2011,,2021,\n,Number,%,Number,%\nA,5382,80.4,5225,80.8\nB,1308,19.6,1238,19.2\n"
  totals: {A: {2011: 5382, 2021: 5225}, B: {2011: 1308, 2021: 1238}}

the labels of places below the years:
  total: |
    ,,ERP at 30 June,
    ,,2001,2011
    LGA code,Local Government Area,no.,no.
    10050,Albury,45265,49451
    10180,Armidale,27906,29167
  totals: {"10050": {2001: 45265, 2011: 49451}, "10180": {2001: 27906, 2011: 29167}}

the year in a long label above the total:
  cities: |
    Název obce;Počet obyvatel k 1. 1. 2021;;
    ;celkem;muži;ženy
    Benešov;16522;7900;8622
    Bernartice;227;110;117
  said: "set `day: 1 January`"
  cities read: {Benešov: {2021: 16522}, Bernartice: {2021: 227}}

column numbers below a header that is declared too short:
  total: {header: 1, text: "District,Year,Population\n(name),,\n1,2,3\nHill,1991,500\n"}
  totals: {Hill: {1991: 500}}

words before each year:
  total: "area,year,population\nA,Anul 2012,600\nA,Sơ bộ 2020,700\n"
  said: "these were read as bare years: Anul 2012, Sơ bộ 2020"
  totals: {A: {2012: 600, 2020: 700}}

a change is not a year:
  total: "area,year,population\nA,2012,600\nA,Change 2020,50\nA,2022,700\n"
  refused: Change 2020 is not a year or a date

a period given its year:
  total: {where: {year: 1990/91}, year: 1991, text: "area,year,population\nA,1990/91,600\nA,2000/01,700\n"}
  totals: {A: {1991: 600}}

years of another calendar:
  total: "Province,1385,1395\nQom,1046737,1292283\n"
  said: years such as 1385 were read as Gregorian
  totals: {Qom: {1385: 1046737, 1395: 1292283}}

an indicator's code is not a year:
  total: "調査年,地域,A1101_総人口【人】\n2020年度,北海道,5224614\n2020年度,青森県,1237984\n"
  totals: {北海道: {2020: 5224614}, 青森県: {2020: 1237984}}

total, urban and rural in words unknown are not places in silence:
  total: "Mwaka,Jumla,Mjini,Vijijini\n1991,900,300,600\n2001,1000,400,600\n"
  said: "If they are total, urban and rural, set `columns`: Jumla"
  apparent sums: [Jumla]
  totals: {Jumla: {1991: 900, 2001: 1000}, Mjini: {1991: 300, 2001: 400}, Vijijini: {1991: 600, 2001: 600}}

a block of rows for each sex:
  total: "Province,2000,2010\nBoth sexes,,\nHill,1000,1200\nMale,,\nHill,500,600\n"
  refused: "If they are in two blocks, choose with `rows`"

three decimals before an exponent:
  total: "area,1991\nA,1.510E+03\n"
  totals: {A: {1991: 1510}}

an open run of years ends with the header:
  total: {columns: {population: $B-}, where: {area: A}, text: "area,1991,2001,\nA,500,600,\nB,700,800,1500\n"}
  totals: {A: {1991: 500, 2001: 600}}

fractions beside the counts that they are of:
  urban: "Year,Urban_Pop,Total_Pop,Urbanization_Rate\n1991,200,1000,0.2\n2001,,1200,0.25\n"
  shares: {lone: {1991: 0.2, 2001: 0.25}}
