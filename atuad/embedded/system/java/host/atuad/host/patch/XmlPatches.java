package atuad.host.patch;

import android.util.Xml;
import atuad.host.link.Replaces;
import java.io.IOException;
import java.io.InputStream;
import java.io.Reader;
import java.io.StringReader;
import javax.xml.parsers.ParserConfigurationException;
import javax.xml.parsers.SAXParserFactory;
import org.xml.sax.ContentHandler;
import org.xml.sax.InputSource;
import org.xml.sax.SAXException;
import org.xml.sax.XMLReader;

/** Android's SAX parser is native code, so the JVM's does its work. */
final class XmlPatches {
    @Replaces(Xml.class)
    static void parse(String text, ContentHandler handler) throws IOException, SAXException {
        parse(new StringReader(text), handler);
    }

    @Replaces(Xml.class)
    static void parse(Reader text, ContentHandler handler) throws IOException, SAXException {
        read(new InputSource(text), handler);
    }

    @Replaces(Xml.class)
    static void parse(InputStream bytes, Xml.Encoding encoding, ContentHandler handler)
            throws IOException, SAXException {
        InputSource source = new InputSource(bytes);
        source.setEncoding(encoding.name().replace('_', '-'));
        read(source, handler);
    }

    private static void read(InputSource source, ContentHandler handler) throws IOException, SAXException {
        try {
            XMLReader reader =
                    SAXParserFactory.newDefaultNSInstance().newSAXParser().getXMLReader();
            reader.setContentHandler(handler);
            reader.setEntityResolver((publicId, systemId) -> new InputSource(new StringReader("")));
            reader.parse(source);
        } catch (ParserConfigurationException e) {
            throw new SAXException(e);
        }
    }
}
